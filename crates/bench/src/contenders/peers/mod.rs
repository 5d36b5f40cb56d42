//! Other people's tools, each used as its own documents recommend. Their names and white space
//! are only ASCII, which is to their advantage.

mod lalrpop;
mod nom_language;
mod pest;
mod winnow;

use self::nom_language::{LeftAssoc, Precedence};
use super::{Contender, nom};
use crate::workload::Language;

pub fn all(language: Language) -> Vec<Contender> {
    let mut all: Vec<Contender> = Vec::new();
    if language != Language::Json {
        all.push(Contender::compiled("nom-language-left", nom::parser::<LeftAssoc>(language)));
        all.push(Contender::compiled("nom-language-table", nom::parser::<Precedence>(language)));
    }
    all.extend([
        Contender::compiled("winnow", winnow::parser(language)),
        Contender::compiled("lalrpop", lalrpop::parser(language)),
        Contender::compiled("pest", pest::generated(language)),
        Contender::loaded("pest_vm", move || pest::interpreted(language)),
    ]);
    all
}
