//! The way in: a grammar's text and the user's choices about it.

use std::cell::RefCell;
use std::sync::Arc;

use crate::draft::{Draft, External, Recipe};
use crate::filter::{Filter, Lexeme};
use crate::notation::{self, Reading, Request};
use crate::passes::Passes;
use crate::{Error, Limits, Notation, Scan, Source};

/// Loads a grammar with companion files, another start rule, or other choices.
#[must_use]
pub struct Loader<'a> {
    request: Request<'a>,
    externals: Vec<External>,
    filter: Option<Filter>,
}

impl<'a> Loader<'a> {
    /// A loader for `grammar`. The content decides the notation; the name only breaks a tie.
    pub fn new(grammar: Source) -> Self {
        let request: Request<'a> = Request {
            grammar,
            companions: Vec::new(),
            start: None,
            notation: None,
            scan: None,
            externals: Vec::new(),
            filtered: Vec::new(),
            find: Box::new(|_| None),
            limits: Limits::default(),
        };
        Self { request, externals: Vec::new(), filter: None }
    }

    /// Adds a companion file. A later one overrides an earlier one.
    pub fn with(mut self, companion: Source) -> Self {
        self.request.companions.push(companion);
        self
    }

    /// Starts at this rule.
    pub fn start(mut self, rule: &str) -> Self {
        self.request.start = Some(rule.to_owned());
        self
    }

    /// Reads the grammar in this notation, whatever it looks like.
    pub fn notation(mut self, notation: Notation) -> Self {
        self.request.notation = Some(notation);
        self
    }

    /// Scans inputs this way, whatever the grammar implies.
    pub fn scan(mut self, scan: Scan) -> Self {
        self.request.scan = Some(scan);
        self
    }

    /// Bounds the grammar, and the inputs that it will parse.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.request.limits = limits;
        self
    }

    /// Says how to find an ANTLR grammar's lexer and imports. `find` gets a file name such as
    /// `JavaLexer.g4`.
    pub fn imports(mut self, find: impl Fn(&str) -> Option<Source> + 'a) -> Self {
        self.request.find = Box::new(find);
        self
    }

    /// Defines or replaces the token `name` with a nom parser. It competes by length like any
    /// other token, and `%skip name` makes it a skip.
    ///
    /// The parser's value is dropped, and may not borrow the text. Wrap one whose value does:
    /// `|text| digit1.map(drop).parse(text)`.
    pub fn token<O>(
        mut self,
        name: &str,
        parser: impl Fn(&str) -> nom::IResult<&str, O> + Send + Sync + 'static,
    ) -> Self {
        self.request.externals.push(name.to_owned());
        let parser = Arc::new(move |text: &str| {
            let length: usize = text.len().checked_sub(parser(text).ok()?.0.len())?;
            text.is_char_boundary(length).then_some(length)
        });
        self.externals.push(External { name: name.to_owned(), parser });
        self
    }

    /// Passes each token of an input through `step`, which may rename it, discard it, or put
    /// others before it. Each input starts with a fresh state. `tokens` are those that only the
    /// filter makes, and so need no definition. The grammar then reads tokens.
    ///
    /// ```
    /// use tailfold_core::{Loader, Source};
    ///
    /// let source = Source::new("pairs", "pair = id id | id SAME ;");
    /// let loader = Loader::new(source).filter(&["SAME"], |last: &mut String, token| {
    ///     if token.kind() == "id" && token.text() == std::mem::replace(last, token.text().into()) {
    ///         token.rename("SAME");
    ///     }
    /// });
    /// let tree = loader.load()?.parse("a a")?;
    /// assert_eq!(tree.root().children().last().unwrap().kind(), "SAME");
    /// # Ok::<(), tailfold_core::Error>(())
    /// ```
    pub fn filter<S: Default + 'static>(
        mut self,
        tokens: &[&str],
        step: impl Fn(&mut S, &mut Lexeme<'_>) + Send + Sync + 'static,
    ) -> Self {
        self.request.filtered = tokens.iter().map(|&name| name.to_owned()).collect();
        self.request.scan = Some(Scan::Tokens);
        let step = Arc::new(step);
        self.filter = Some(Filter(Arc::new(move || {
            let (step, mut state) = (Arc::clone(&step), S::default());
            Box::new(move |token| step(&mut state, token))
        })));
        self
    }

    /// Reads the grammar without making it ready to run.
    pub fn read(self) -> Result<Draft, Error> {
        let Self { request: Request { find, .. }, externals, filter } = self;
        let imports: RefCell<Vec<(String, Source)>> = RefCell::default();
        let find = |name: &str| {
            find(name).inspect(|it| imports.borrow_mut().push((name.to_owned(), it.clone())))
        };
        let request = Request { find: Box::new(find), ..self.request };
        let Reading { model, dialect, diagnostics, .. } = notation::read(&request)?;
        let Request { grammar, companions, start, notation, scan, limits, .. } = request;
        let recipe = Recipe { grammar, companions, imports: imports.take(), start, notation, scan };
        Ok(Draft {
            model: Arc::new(model),
            dialect,
            diagnostics,
            externals,
            filter,
            limits,
            passes: Passes::ALL,
            recipe,
        })
    }
}
