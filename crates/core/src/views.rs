//! What the modules that `tailfold codegen --types` writes are made of.
//!
//! Their callers need nothing from here. It is public so that generated code can use it.
//!
//! Such a module embeds its grammar, and speaks of the tree by *names*: `value:` for a field, `sum`
//! for a rule or a token, `'+'` for a literal, and `#add` for a label. It lists them once, and then
//! refers to each by its index. Names do not depend on how the engine numbers things.

use std::sync::{Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use crate::shape::{Items, Key};
use crate::tree::{Children, Node, Tree};
use crate::{Diagnostic, Error, Grammar, Loader, Parser, Source, TreeKind};

/// In place of the index of a name.
const UNNAMED: u32 = u32::MAX;

/// A grammar that is loaded at its first use, and the names that its views ask for.
#[derive(Debug)]
pub struct Language {
    loader: fn() -> Loader<'static>,
    names: &'static [&'static str],
    loaded: OnceLock<Result<Loaded, Error>>,
}

#[derive(Debug)]
struct Loaded {
    grammar: Grammar,
    items: Items,
    /// The name of each of the items' keys.
    keys: Vec<u32>,
    /// The name of each production's label.
    labels: Vec<u32>,
    /// Parsers that have been used, with what they have learnt.
    idle: Mutex<Vec<Parser>>,
}

impl Key {
    pub(crate) fn name(&self) -> String {
        match self {
            Self::Field(name) => format!("{name}:"),
            Self::Name(name) => name.clone(),
            Self::Literal(text) => format!("'{text}'"),
        }
    }
}

pub(crate) fn label_name(label: &str) -> String {
    format!("#{label}")
}

impl Language {
    /// `loader` gives the grammar.
    pub const fn new(loader: fn() -> Loader<'static>, names: &'static [&'static str]) -> Self {
        Self { loader, names, loaded: OnceLock::new() }
    }

    /// The grammar, which is loaded when it is first needed.
    ///
    /// # Errors
    ///
    /// The grammar's own mistakes.
    pub fn grammar(&self) -> Result<&Grammar, Error> {
        self.loaded().map(|loaded| &loaded.grammar)
    }

    /// The derivation of `text`, with its [trivia](Parser::trivia) or without.
    ///
    /// # Errors
    ///
    /// The mistakes in `text`. Each brings the text as its source.
    pub fn parse<'a>(&self, text: &'a str, keeps_trivia: bool) -> Result<Syntax<'a>, Error> {
        let loaded: &Loaded = self.loaded()?;
        let idle = || loaded.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let parser: Option<Parser> = idle().pop();
        let parser = parser.unwrap_or_else(|| loaded.grammar.parser(TreeKind::Derivation));
        let mut parser: Parser = parser.trivia(keeps_trivia).grammar_advice(false);
        let syntax = loaded.parse(&mut parser, text);
        idle().push(parser);
        syntax.map_err(|error| {
            let source = Source::new("input", text);
            let sourced = |it: &Diagnostic| match it.file() {
                Some(_) => it.clone(),
                None => it.clone().in_file(&source, 0),
            };
            Error::new(error.diagnostics().iter().map(sourced).collect())
        })
    }

    fn loaded(&self) -> Result<&Loaded, Error> {
        self.loaded.get_or_init(|| self.load()).as_ref().map_err(Error::clone)
    }

    fn load(&self) -> Result<Loaded, Error> {
        let grammar: Grammar = (self.loader)().load()?;
        let cfg = &grammar.plan().cfg;
        let indices: FxHashMap<&str, u32> = self.names.iter().copied().zip(0..).collect();
        let index = |name: String| *indices.get(&*name).unwrap_or(&UNNAMED);
        let items = Items::new(cfg.clone());
        let label = |id| items.is_laid_out(id).then(|| cfg.alternative(id).title()).flatten();
        Ok(Loaded {
            keys: items.keys.iter().map(Key::name).map(index).collect(),
            labels: cfg
                .production_ids()
                .map(|id| label(id).map(label_name).map_or(UNNAMED, index))
                .collect(),
            items,
            idle: Mutex::default(),
            grammar,
        })
    }
}

impl Loaded {
    fn parse<'a>(&self, parser: &mut Parser, text: &'a str) -> Result<Syntax<'a>, Error> {
        let tree: Tree<'a> = parser.parse(text).into_result()?;
        let mut tags = vec![Tag { name: UNNAMED, label: UNNAMED }; tree.size()];
        let root = self.items.align(&tree, &parser.chosen_tokens(text)?, |children, items| {
            for (child, item) in children.iter().zip(items) {
                tags[child.node.index as usize] = Tag {
                    name: *self.keys.get(item.key as usize).unwrap_or(&UNNAMED),
                    label: child.made.map_or(UNNAMED, |(production, ())| self.labels[production]),
                };
            }
        });
        if let Some((production, ())) = root {
            tags[tree.root().index as usize].label = self.labels[production];
        }
        Ok(Syntax { tree, tags })
    }
}

/// What a node is to its parent, and the label of its own alternative.
#[derive(Clone, Copy, Debug)]
struct Tag {
    name: u32,
    label: u32,
}

/// A derivation in which each node knows its name.
#[derive(Clone)]
pub struct Syntax<'a> {
    tree: Tree<'a>,
    /// By node.
    tags: Vec<Tag>,
}

impl Syntax<'_> {
    /// The topmost node.
    #[inline]
    pub fn root(&self) -> View<'_> {
        View { syntax: self, index: self.tree.root().index }
    }

    /// The same with a copy of its input.
    pub fn into_owned(self) -> Syntax<'static> {
        Syntax { tree: self.tree.owning(), tags: self.tags }
    }
}

impl std::fmt::Debug for Syntax<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.tree.fmt(out)
    }
}

/// A node of a [`Syntax`]. Each typed view wraps one.
#[derive(Clone, Copy)]
pub struct View<'t> {
    syntax: &'t Syntax<'t>,
    index: u32,
}

impl<'t> View<'t> {
    /// The same as a plain node.
    #[inline]
    pub fn node(self) -> Node<'t> {
        Node::new(&self.syntax.tree, self.index)
    }

    /// Its name within its parent.
    #[inline]
    pub fn name(self) -> u32 {
        self.syntax.tags[self.index as usize].name
    }

    /// The name of its alternative's label.
    #[inline]
    pub fn label(self) -> u32 {
        self.syntax.tags[self.index as usize].label
    }

    /// The child of a node that has just one, beside any trivia.
    #[inline]
    pub fn only(self) -> Self {
        let mut children = self.node().children().map(|it| Self { index: it.index, ..self });
        children.find(|child| child.name() != UNNAMED).expect("the grammar gives it a child")
    }

    /// The child with this name, which the grammar says is there.
    #[inline]
    pub fn one(self, name: u32) -> Self {
        self.optional(name).expect("the grammar gives it this child")
    }

    /// The first child with this name.
    #[inline]
    pub fn optional(self, name: u32) -> Option<Self> {
        self.all(name).next()
    }

    /// Every child with this name.
    #[inline]
    pub fn all(self, name: u32) -> impl Iterator<Item = Self> + Clone {
        let children: Children<'t> = self.node().children();
        children.map(move |it| Self { index: it.index, ..self }).filter(move |it| it.name() == name)
    }
}

impl std::fmt::Debug for View<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.node().fmt(out)
    }
}
