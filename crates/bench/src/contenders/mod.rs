//! The parsers in the field. Each builds the same tree with tailfold's `Builder`.

mod floor;
mod generated;
mod nom;
#[cfg(feature = "peers")]
mod peers;
mod sink;

use anyhow::Result;
use tailfold_core::tree::Tree;
use tailfold_core::{Grammar, Parsed, Parser, TreeKind};

use crate::options::{Options, Published};
use crate::workload::Language;

/// Parses a text and, if it is valid, shows the tree to a visitor.
pub type Parse = Box<dyn FnMut(&str, &mut dyn FnMut(&Tree<'_>))>;

type Compiled = fn(&str) -> Option<Tree<'_>>;

pub struct Contender {
    pub name: &'static str,
    /// Whether its tree has the floor's kinds and spans, and not merely its shape and leaves.
    pub is_exact: bool,
    /// Does whatever has to be done before the first input.
    pub load: Box<dyn Fn() -> Result<Parse>>,
}

impl Contender {
    fn loaded(name: &'static str, load: impl Fn() -> Result<Parse> + 'static) -> Self {
        Self { name, is_exact: true, load: Box::new(load) }
    }

    fn compiled(name: &'static str, parse: Compiled) -> Self {
        Self::loaded(name, move || {
            Ok(Box::new(move |text, visit| parse(text).iter().for_each(visit)))
        })
    }
}

/// Those that the options ask for, the floor first.
pub fn all(language: Language, options: &Options) -> Result<Vec<Contender>> {
    let mut all: Vec<Contender> = vec![
        Contender::compiled("floor", floor::parser(language)),
        Contender::loaded("engine", move || Ok(engine(&Grammar::new(language.grammar())?))),
        Contender::compiled("generated", generated::parser(language)),
    ];
    if language != Language::Json {
        all.push(Contender::compiled("folds", nom::parser::<nom::Folds>(language)));
        all.push(Contender::compiled("table", nom::parser::<nom::Table>(language)));
    } else if let Some(rfc) = Published::read(&options.rfc8259)? {
        let contender: Contender =
            Contender::loaded("engine-rfc8259", move || Ok(engine(&rfc.load()?)));
        all.push(Contender { is_exact: false, ..contender });
    }
    all.push(Contender::compiled("nom", nom::parser::<nom::ByHand>(language)));
    #[cfg(feature = "peers")]
    all.extend(peers::all(language));
    all.retain(|contender| contender.name == "floor" || options.wants_contender(contender.name));
    Ok(all)
}

fn engine(grammar: &Grammar) -> Parse {
    let mut parser: Parser = grammar.parser(TreeKind::Ast);
    Box::new(move |text, visit| {
        let parsed: Parsed<'_> = parser.parse(text);
        parsed.tree().filter(|_| parsed.is_ok()).into_iter().for_each(visit);
    })
}
