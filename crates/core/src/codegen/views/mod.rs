//! Writes a grammar's typed views.
//!
//! The module names all that is not its own by full paths, since a rule may be called `Option`.

mod embed;
mod types;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use self::types::{Accessor, Count, Form, Type};
use super::module::formatted;
use super::names::{Names, listing, visible};
use super::refusal;
use crate::cfg::{Cfg, ProductionId, Symbol};
use crate::grammar::quote;
use crate::shape::{Items, Key};
use crate::sort::Sort;
use crate::views::label_name;
use crate::{Error, Grammar, TreeKind};

const HEADER: &str =
    "// Written by `tailfold codegen --types`. Change the grammar, not this file.\n";

const VIEW: &str = "::tailfold_core::views::View<'t>";
const NODE: &str = "::tailfold_core::tree::Node<'t>";

/// A program uses few of a grammar's rules, and does not choose their names.
const TYPE: &str = "#[derive(Clone, Copy, Debug)] #[allow(dead_code, clippy::enum_variant_names, clippy::upper_case_acronyms)]";
const METHODS: &str = "#[allow(dead_code, clippy::new_ret_no_self, clippy::should_implement_trait, clippy::wrong_self_convention, clippy::self_named_constructors, clippy::len_without_is_empty)]";

const COMMON: &str = "
    /// The input that it covers.
    #[inline] pub fn text(self) -> &'t str { self.node().text() }
    /// The bytes of the input that it covers.
    #[inline] pub fn span(self) -> ::tailfold_core::Span { self.node().span() }";

impl Grammar {
    /// The source of a Rust module of typed views: a struct or an enum for each rule, with an
    /// accessor for each item. The module embeds the grammar, and needs this crate with its
    /// `grammar` feature.
    ///
    /// It works as a file of its own, and through `include!` within a `mod`. A build script has
    /// [`Build`](crate::Build) for that.
    ///
    /// ```
    /// let code = tailfold_core::Grammar::new("pair = key:id '=' [ value:number ] ;")?.codegen_types()?;
    /// assert!(code.contains("pub struct Pair<'t>") && code.contains("pub fn key(self)"));
    /// # Ok::<(), tailfold_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The grammar has a token or a filter that is written in Rust, which a module cannot embed.
    pub fn codegen_types(&self) -> Result<String, Error> {
        let draft = self.draft();
        refusal::embeddable(draft).map_err(|error| draft.model.files.locate(error))?;
        // The types have to fit the very grammar that the module will load.
        let grammar: Grammar = embed::loader(&draft.recipe, draft.limits).load()?;
        let plan = grammar.plan();
        plan.program(plan.machine_kind(TreeKind::Derivation))?;
        let items = Items::new(plan.cfg.clone());
        let mut parts: Vec<String> = write(&plan.cfg, &items);
        parts.push(embed::function(&draft.recipe, draft.limits));
        Ok(HEADER.to_owned() + &formatted(parts))
    }
}

fn write<'c>(cfg: &'c Cfg, items: &'c Items) -> Vec<String> {
    let types = types::types(cfg, items);
    let mut names = Names::without(&["Parsed"]);
    let idents = types.keys().map(|&rule| (rule, names.variant(rule, "rule"))).collect();
    let mut writer = Writer { cfg, idents, names, used: IndexSet::new(), parts: Vec::new() };
    writer.entry();
    types.iter().for_each(|(rule, it)| writer.rule(rule, it));
    let used: String = writer.used.iter().map(|name| format!("{name:?},")).collect();
    writer.parts.push(format!(
        "static LANGUAGE: ::tailfold_core::views::Language = ::tailfold_core::views::Language::new(loader, &[{used}]);"
    ));
    writer.parts
}

struct Writer<'c> {
    cfg: &'c Cfg,
    /// The type of each rule.
    idents: FxHashMap<&'c str, String>,
    names: Names,
    /// The names that the module asks a tree for.
    used: IndexSet<String>,
    parts: Vec<String>,
}

impl Writer<'_> {
    fn entry(&mut self) {
        let start = types::rule_name(self.cfg, Symbol::Nonterminal(self.cfg.model.start.into()));
        let (root, view) = self.view_of(start);
        let parse = |name: &str, about: &str, keeps_trivia: bool| {
            format!(
                "/// {about}\n///\n/// # Errors\n///\n/// The mistakes in `text`, as diagnostics that bring their source.
                #[allow(dead_code)]
                pub fn {name}(text: &str) -> ::core::result::Result<Parsed<'_>, ::tailfold_core::Error> {{
                    LANGUAGE.parse(text, {keeps_trivia}).map(Parsed)
                }}"
            )
        };
        self.parts.extend([
            parse("parse", "Parses the whole of `text`.", false),
            parse(
                "parse_with_trivia",
                "The same, but the nodes also have a leaf for each skip, such as a comment.",
                true,
            ),
            "/// The grammar that these types are made from.\n///\n/// # Errors\n///\n/// The grammar's own mistakes.
            #[allow(dead_code)]
            pub fn grammar() -> ::core::result::Result<&'static ::tailfold_core::Grammar, ::tailfold_core::Error> {
                LANGUAGE.grammar()
            }"
            .to_owned(),
            "/// The tree of one input.
            #[derive(Clone, Debug)] pub struct Parsed<'a>(::tailfold_core::views::Syntax<'a>);"
                .to_owned(),
            format!(
                "#[allow(dead_code)] impl Parsed<'_> {{
                    /// The view of the start rule.
                    pub fn root(&self) -> {} {{ {view}(self.0.root()) }}
                    /// The same with a copy of its input, to keep or to hand to another thread.
                    pub fn into_owned(self) -> Parsed<'static> {{ Parsed(self.0.into_owned()) }}
                }}",
                root.replace("'t", "'_"),
            ),
        ]);
    }

    fn rule(&mut self, rule: &str, Type { productions, form }: &Type<'_>) {
        let (ident, mut names) = (self.idents[rule].clone(), Names::default());
        match form {
            Form::Struct(accessors) => self.structure(&ident, productions, accessors),
            Form::Choice(accessors) => {
                let variant = |Accessor { key, rule, .. }: &Accessor<'_>| {
                    let (name, (held, view)) =
                        (names.variant(key.word(), "rule"), self.view_of(*rule));
                    Variant { about: key.name(), name, held, view, index: self.index(key.name()) }
                };
                let variants: Vec<Variant> = accessors.iter().map(variant).collect();
                self.enumeration(
                    &ident,
                    productions,
                    "let view = view.only(); match view.name()",
                    &variants,
                );
            }
            Form::Labelled(labels) => {
                let variant = |label: &&str| {
                    let name = names.variant(label, "label");
                    let view = self.names.exactly(format!("{ident}{name}"));
                    let index = self.index(label_name(label));
                    Variant {
                        about: (*label).to_owned(),
                        name,
                        held: format!("{view}<'t>"),
                        view: view + "::view",
                        index,
                    }
                };
                let variants: Vec<Variant> = labels.keys().map(variant).collect();
                self.enumeration(&ident, productions, "match view.label()", &variants);
                for (variant, (productions, accessors)) in variants.iter().zip(labels.values()) {
                    self.structure(variant.held.trim_end_matches("<'t>"), productions, accessors);
                }
            }
        }
    }

    fn structure(&mut self, ident: &str, productions: &[ProductionId], accessors: &[Accessor<'_>]) {
        // Fields have the first claim to a name, and literals the last.
        let mut order: Vec<usize> = (0..accessors.len()).collect();
        order.sort_on(|&at| {
            (
                matches!(accessors[at].key, Key::Literal(_)),
                !matches!(accessors[at].key, Key::Field(_)),
            )
        });
        let (mut names, mut methods) = (Names::default(), vec![String::new(); accessors.len()]);
        for at in order {
            let Accessor { key, rule, count } = accessors[at];
            let (name, index, (held, view)) =
                (names.method(key.word()), self.index(key.name()), self.view_of(rule));
            let (about, output, body) = match count {
                Count::One => ("The", held, format!("{view}(self.0.one({index}))")),
                Count::Optional => (
                    "If it is there, the",
                    format!("::core::option::Option<{held}>"),
                    format!("self.0.optional({index}).map({view})"),
                ),
                Count::Many => (
                    "Each",
                    format!(
                        "impl ::core::iter::Iterator<Item = {held}> + ::core::clone::Clone + 't"
                    ),
                    format!("self.0.all({index}).map({view})"),
                ),
            };
            methods[at] = format!(
                "/// {about} {}.\n#[inline] pub fn {name}(self) -> {output} {{ {body} }}\n",
                code(key.name().trim_end_matches(':'))
            );
        }
        self.parts.extend([
            format!("{}{TYPE} pub struct {ident}<'t>({VIEW});", self.rules(productions)),
            format!(
                "{METHODS} impl<'t> {ident}<'t> {{ {}
                    /// The same as a plain node, which knows its parent and its place.
                    #[inline] pub fn node(self) -> {NODE} {{ self.0.node() }} {COMMON}
                    #[inline] fn view(view: {VIEW}) -> Self {{ Self(view) }}
                }}",
                methods.concat(),
            ),
        ]);
    }

    /// `test` begins the `match` that tells the variants apart.
    fn enumeration(
        &mut self,
        ident: &str,
        productions: &[ProductionId],
        test: &str,
        variants: &[Variant],
    ) {
        let (mut declared, mut made, mut nodes) = (String::new(), String::new(), String::new());
        for (at, Variant { about, name, held, view, index }) in variants.iter().enumerate() {
            let pattern = if at + 1 == variants.len() { "_".to_owned() } else { index.to_string() };
            let node = if held == NODE { "it" } else { "it.node()" };
            declared += &format!("/// {}.\n{name}({held}),", code(about));
            made += &format!("{pattern} => Self::{name}({view}(view)),");
            nodes += &format!("Self::{name}(it) => {node},");
        }
        self.parts.extend([
            format!("{}{TYPE} pub enum {ident}<'t> {{ {declared} }}", self.rules(productions)),
            format!(
                "{METHODS} impl<'t> {ident}<'t> {{
                    /// What it holds as a plain node, which knows its parent and its place.
                    #[inline] pub fn node(self) -> {NODE} {{ match self {{ {nodes} }} }} {COMMON}
                    #[inline] fn view(view: {VIEW}) -> Self {{ {test} {{ {made} }} }}
                }}"
            ),
        ]);
    }

    /// The type that stands for a rule or else a plain node, and the function that makes it of a view.
    fn view_of(&self, rule: Option<&str>) -> (String, String) {
        match rule.map(|rule| &self.idents[rule]) {
            Some(ident) => (format!("{ident}<'t>"), format!("{ident}::view")),
            None => (NODE.to_owned(), "::tailfold_core::views::View::node".to_owned()),
        }
    }

    fn index(&mut self, name: String) -> usize {
        self.used.insert_full(name).0
    }

    /// A doc comment with the productions.
    fn rules(&self, productions: &[ProductionId]) -> String {
        let (cfg, mut last) = (self.cfg, None);
        listing(productions.iter().map(|&id| {
            let rule = cfg.owner(id).rule;
            let name: &str = &cfg.model[rule].spelling;
            let head = match last.replace(rule) == Some(rule) {
                true => " ".repeat(name.chars().count()) + " |",
                false => format!("{name} ="),
            };
            let label = cfg.alternative(id).title().map(|label| format!(" => {}", quote(label)));
            format!(
                "{head} {}{}",
                cfg.model.show_with_fields(cfg.written(id)),
                label.unwrap_or_default()
            )
        }))
    }
}

struct Variant {
    /// What the grammar calls it.
    about: String,
    name: String,
    /// The type that it holds, and the function that makes that of a view.
    held: String,
    view: String,
    index: usize,
}

/// `text` as code in a doc comment.
fn code(text: &str) -> String {
    format!("`{}`", visible(text).replace('`', "\\u{60}"))
}
