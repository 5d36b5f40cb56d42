//! What `Grammar::codegen` writes from the engine's grammars, in `build.rs`.

use super::Compiled;
use crate::workload::Language;

mod json {
    include!(concat!(env!("OUT_DIR"), "/json.rs"));
}

mod arithmetic {
    include!(concat!(env!("OUT_DIR"), "/arithmetic.rs"));
}

mod statements {
    include!(concat!(env!("OUT_DIR"), "/statements.rs"));
}

pub fn parser(language: Language) -> Compiled {
    match language {
        Language::Json => |text| json::parse(text).ok(),
        Language::Arithmetic => |text| arithmetic::parse(text).ok(),
        Language::Statements => |text| statements::parse(text).ok(),
    }
}
