//! Puts the generated module together, and formats it.

use rustc_hash::FxHashSet;

use super::dfa::Dfa;
use super::tables::byte;
use super::vocabulary::Vocabulary;
use crate::cfg::TerminalId;
use crate::grammar::Model;

const HEADER: &str = "// Written by `tailfold codegen`. Change the grammar, not this file.\n";

/// What the module may import, by path.
const IMPORTS: [(&str, &[&str]); 4] = [
    ("nom::combinator", &["success"]),
    ("tailfold_core", &["fold"]),
    (
        "tailfold_core::generated",
        &[
            "self",
            "Class",
            "Error",
            "Language",
            "RightFold",
            "Stop",
            "Text",
            "leaf",
            "operator",
            "provisional",
            "skip",
            "suffix",
        ],
    ),
    ("tailfold_core::tree", &["Tree"]),
];

const PARSE: &str = "\
/// The AST of `text`, the same that the grammar gives at run time.
///
/// # Errors
///
/// The first mistake in `text`, or that it nests too deeply.
pub fn parse(text: &str) -> Result<Tree<'_>, Error> { LANGUAGE.parse(text, whole_input) }";

const TYPES: &str = "type Input<'a> = generated::Input<'a, Token>;
type Parsed<'a> = IResult<Input<'a>, (), Stop>;";

const ENUM: &str = "#[allow(clippy::enum_variant_names, clippy::upper_case_acronyms)]";

pub(super) fn write(
    vocabulary: &Vocabulary<'_>,
    dfa: &Dfa,
    rules: Vec<String>,
    scanner: Vec<String>,
    tables: Vec<String>,
) -> String {
    let mut items: Vec<String> = vec![PARSE.to_owned(), TYPES.to_owned()];
    let imports: String = imports(&rules, !tables.is_empty());
    items.extend(rules);
    items.extend(vocabulary.sets.iter().map(|(terminals, name)| {
        let list: String = vocabulary.list(terminals, ", ");
        format!("const {name}: &[Token; {}] = &[{list}];", terminals.len())
    }));
    items.extend(kinds(vocabulary));
    items.extend(tokens(vocabulary, dfa));
    items.extend(scanner.into_iter().chain(tables));
    HEADER.to_owned() + &formatted([imports].into_iter().chain(items))
}

/// The formatter keeps no blank lines, so it gets one item at a time.
pub(super) fn formatted(items: impl IntoIterator<Item = String>) -> String {
    let items = items.into_iter().map(|item| {
        let file: syn::File = syn::parse_file(&item).expect("the generated code is valid Rust");
        format!("\n{}", prettyplease::unparse(&file))
    });
    items.collect()
}

/// Just those that the code uses. No rule's function has one of these names.
fn imports(rules: &[String], has_tables: bool) -> String {
    let code = rules.iter().flat_map(|item| item.lines()).filter(|line| !line.starts_with("///"));
    let paths =
        code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && !"_:".contains(c)));
    let mut used: FxHashSet<&str> = paths.filter_map(|path| path.split(':').next()).collect();
    used.extend(["self", "Error", "Language", "Stop", "Text", "Tree"]);
    used.extend(has_tables.then_some("Class"));
    let import = |(path, names): (&str, &[&str])| {
        let names: Vec<&str> = names.iter().copied().filter(|name| used.contains(name)).collect();
        match names[..] {
            [] => String::new(),
            [name] => format!("use {path}::{name};"),
            _ => format!("use {path}::{{{}}};", names.join(", ")),
        }
    };
    let [combinators, others @ ..] = IMPORTS.map(import);
    format!("{combinators} use nom::{{IResult, Parser}}; {}", others.concat())
}

fn kinds(vocabulary: &Vocabulary<'_>) -> Vec<String> {
    let names = vocabulary.kinds.keys().map(|&kind| format!("{:?},", vocabulary.kind_name(kind)));
    let language: String = format!(
        "/// The name of the root, and of each `Kind`.\n\
         static LANGUAGE: Language = Language::new({:?}, &[{}]);",
        vocabulary.kind_name(vocabulary.program.shapes.root_kind),
        names.collect::<String>(),
    );
    if vocabulary.kinds.is_empty() {
        return vec![language];
    }
    let variants: String = vocabulary.kinds.values().map(|name| format!("{name},")).collect();
    vec![
        format!("/// The kinds of node.\n#[derive(Clone, Copy)] {ENUM} enum Kind {{ {variants} }}"),
        "impl From<Kind> for u32 { fn from(kind: Kind) -> Self { kind as Self } }".to_owned(),
        language,
    ]
}

fn tokens(vocabulary: &Vocabulary<'_>, dfa: &Dfa) -> [String; 2] {
    let (model, terminals): (&Model, _) =
        (&vocabulary.plan.draft.model, &vocabulary.plan.cfg.terminals);
    let variants: String = vocabulary.tokens.iter().map(|name| format!("{name},")).collect();
    let rows = terminals.ids().zip(&vocabulary.tokens).map(|(terminal, name)| {
        let leaf: &str = vocabulary.kind_name(vocabulary.program.shapes.leaf_kinds[terminal]);
        format!("(Self::{name}, {leaf:?}, {:?}),", terminals.name(model, terminal))
    });
    let signs = dfa.signs().into_iter().map(|(sign, lexeme)| {
        let name: &str = lexeme.map_or("Skip", |terminal| &vocabulary.tokens[terminal]);
        format!("({}, Self::{name}),", byte(sign))
    });
    let eof: Option<String> = terminals
        .eof()
        .map(|eof| format!("const EOF: Option<Self> = Some(Self::{});", vocabulary.tokens[eof]));
    [
        format!(
            "/// The terminals, and two things more that the scanner may find.\n\
             #[derive(Clone, Copy, PartialEq, Eq)] {ENUM} enum Token {{ {variants} Skip, Invalid }}"
        ),
        format!(
            "impl generated::Token for Token {{
                const ALL: &'static [(Self, &'static str, &'static str)] = &[{}];
                const END: Self = Self::{}; {}
                const SKIP: Self = Self::Skip;
                const INVALID: Self = Self::Invalid;
                const SIGNS: &'static [(u8, Self)] = &[{}];
                fn index(self) -> u32 {{ self as u32 }}
                #[inline(always)] fn scan(text: &mut Text<'_, Self>) -> Self {{ scan(text) }}
            }}",
            rows.collect::<String>(),
            vocabulary.tokens[TerminalId::END],
            eof.unwrap_or_default(),
            signs.collect::<String>(),
        ),
    ]
}
