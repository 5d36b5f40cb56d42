//! The grammar as written. Notations differ in their readers, not in this model.

mod chars;
mod conventions;
mod display;
mod excerpt;
mod expr;
mod files;
mod scanning;

use std::fmt;
use std::ops::Index;

pub(crate) use chars::CharSet;
pub(crate) use conventions::{Conventions, TreeOrder};
pub(crate) use display::quote;
pub(crate) use excerpt::{Excerpt, Piece};
pub(crate) use expr::{Expr, ExprKind, Field, Guard, Literal, Repeat, Turn};
pub(crate) use files::Files;
pub(crate) use scanning::{Closer, StreamDirective, StreamKind};

use crate::index::index_type;
use crate::{Diagnostic, Severity, Span};

/// A way of writing grammars.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// `<expr> ::= <expr> + <term>` or `E → E+T`, where punctuation is a terminal.
    Bnf,
    /// The textbook, Wirth and ISO 14977 styles, with quoted terminals.
    Ebnf,
    /// The EBNF of W3C recommendations.
    W3c,
    /// RFC 5234 and RFC 7405.
    Abnf,
    /// ANTLR 4.
    Antlr,
    /// yacc and bison.
    Yacc,
}

impl fmt::Display for Notation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Bnf => "bnf",
            Self::Ebnf => "ebnf",
            Self::W3c => "w3c",
            Self::Abnf => "abnf",
            Self::Antlr => "antlr",
            Self::Yacc => "yacc",
        })
    }
}

/// What a grammar's terminals are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scan {
    /// Tokens: the longest wins, and skips between them are passed over.
    Tokens,
    /// Unicode characters: nothing is skipped.
    Chars,
}

impl fmt::Display for Scan {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Tokens => "tokens",
            Self::Chars => "chars",
        })
    }
}

index_type!(
    /// An index into [`Model::rules`].
    RuleId
);

/// A grammar with its companions applied and every name resolved.
#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub files: Files,
    /// For the readers, and to tell the user. All else goes by `conventions`.
    pub notation: Notation,
    pub conventions: Conventions,
    pub scan: Scan,
    /// In the order written, which breaks ties between tokens.
    pub rules: Vec<Rule>,
    pub start: RuleId,
    /// The start rule that the grammar itself names or implies, whatever the user asked for.
    pub own_start: RuleId,
    /// The loosest first.
    pub precedence: Vec<Level>,
    pub stream: Vec<StreamDirective>,
    /// The codes of the warnings that count as notes.
    pub allowed: Vec<String>,
    /// The names of the rules that `%outline` names.
    pub outline: Vec<String>,
    /// Where the BNF family and companions name a rule, and whether that defines it. Unlike `rules`,
    /// this has directives and what was replaced.
    pub mentions: Vec<(RuleId, Span, bool)>,
}

impl Model {
    /// Makes a note of a warning that `%allow` names.
    pub fn graded(&self, found: Diagnostic) -> Diagnostic {
        let is_allowed = found.severity() == Severity::Warning
            && self.allowed.iter().any(|code| code == found.code());
        if is_allowed { found.with_severity(Severity::Note) } else { found }
    }

    pub fn ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len() as u32).map(RuleId)
    }

    /// Which rules are among `roots`, or used at any remove through rules that `enters` allows.
    pub fn reached(
        &self,
        roots: impl IntoIterator<Item = RuleId>,
        enters: impl Fn(RuleId) -> bool,
    ) -> Vec<bool> {
        let mut reached: Vec<bool> = vec![false; self.rules.len()];
        let mut pending: Vec<RuleId> = roots.into_iter().collect();
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut reached[id.index()], true) && enters(id) {
                pending.extend(self[id].uses());
            }
        }
        reached
    }

    /// Whether the scanner tries the rule even if no syntax rule uses it.
    pub fn always_competes(&self, rule: RuleId) -> bool {
        match self[rule].role {
            Role::Token => self.conventions.has_lexer_rules,
            role => role == Role::Skip,
        }
    }

    /// The arguments of each directive of one kind. Characters have no use for them.
    pub fn directives(&self, kind: StreamKind) -> impl Iterator<Item = &[Expr]> + Clone {
        let wanted =
            self.stream.iter().filter(move |it| it.kind == kind && self.scan == Scan::Tokens);
        wanted.map(|directive| &directive.arguments[..])
    }

    /// Whether the AST goes by `=>` labels.
    pub fn has_labels(&self) -> bool {
        self.rules.iter().flat_map(|rule| &rule.alternatives).any(|it| it.label.is_some())
    }

    /// Whether uses of the rule are terminals.
    pub fn is_token(&self, rule: RuleId) -> bool {
        self.scan == Scan::Tokens && self[rule].role != Role::Syntax
    }
}

impl Index<RuleId> for Model {
    type Output = Rule;

    fn index(&self, id: RuleId) -> &Rule {
        &self.rules[id.index()]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    /// Without angle brackets: the kind of its nodes and leaves.
    pub name: String,
    /// As the grammar spells it, such as `<integer>`: what messages call it.
    pub spelling: String,
    /// The name where it is defined, or else its first use.
    pub span: Span,
    pub alternatives: Vec<Alternative>,
    pub role: Role,
    pub origin: Origin,
    pub shape: Shape,
    /// The ANTLR lexer mode in which a token competes. The default mode is 0.
    pub mode: u32,
    /// The comments before and within the rule, without their marks.
    pub comments: Vec<String>,
    /// Whether `%prefer` puts another rule before it.
    pub is_outranked: bool,
}

impl Rule {
    /// A written syntax rule with no directive on it.
    pub fn new(name: impl Into<String>, span: Span, alternatives: Vec<Alternative>) -> Self {
        let name: String = name.into();
        Self {
            spelling: name.clone(),
            name,
            span,
            alternatives,
            role: Role::Syntax,
            origin: Origin::Written,
            shape: Shape::Default,
            mode: 0,
            comments: Vec::new(),
            is_outranked: false,
        }
    }

    /// Whether the scanner passes over some of what it matches.
    pub fn may_be_skipped(&self) -> bool {
        self.role == Role::Skip
            || self.alternatives.iter().any(|it| it.commands.contains(&Command::Skip))
    }

    /// Every expression in the rule, outermost first.
    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        self.alternatives.iter().flat_map(|alternative| alternative.body.walk())
    }

    /// Every use of a rule in this one.
    pub fn uses(&self) -> impl Iterator<Item = RuleId> {
        self.exprs().filter_map(Expr::as_rule)
    }
}

/// What a rule is to the scanner. A token may use a rule of any role, and reads it as characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Made of terminals.
    Syntax,
    /// Matched as one token. Outside ANTLR it competes only if a syntax rule uses it. With no
    /// alternatives it is only declared, as by ANTLR's `tokens { }`. In character mode it is an
    /// ordinary rule that makes a leaf.
    Token,
    /// Passed over between tokens. It loses ties.
    Skip,
    /// A part of other tokens, which never competes.
    Fragment,
}

/// Where a rule's definition came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// From the grammar, a companion or an import.
    Written,
    /// Supplied by tailfold where it is used: `id`, `number`, ABNF's core rules, the default skip.
    BuiltIn,
    /// Made to hold the pattern of a `%skip /regex/`.
    Directive,
    /// Made to hold the characters that a field names, so that they are a leaf of their own.
    Field,
    /// The embedding program's parser with this index. It is a token with no alternatives.
    External(usize),
    /// Used and never defined, so it has no alternatives. A yacc token with no definition has
    /// this origin and the role of a token.
    Undefined,
}

/// What a directive makes of a rule in the AST.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Default,
    Leaf,
    Hide,
    Inline,
}

#[derive(Clone, Debug)]
pub(crate) struct Alternative {
    pub body: Expr,
    pub label: Option<NodeLabel>,
    /// ANTLR's `# Name`. Unlike a `=>` label, it does not shape the tree.
    pub name: Option<String>,
    /// yacc's `%prec`: an index into [`Model::precedence`].
    pub level: Option<usize>,
    /// Its last operand takes every operator: yacc's `%no-default-prec`, or an ANTLR alternative
    /// that ends in brackets.
    pub has_no_level: bool,
    /// The index of the item before which each of yacc's mid-rule actions stands.
    pub actions: Vec<usize>,
    /// ANTLR's `<assoc=right>`.
    pub groups_right: bool,
    /// ANTLR's `-> skip` and the like, in the order written.
    pub commands: Vec<Command>,
    /// From `%delimited`.
    pub closer: Option<Closer>,
}

impl Alternative {
    pub fn new(body: Expr) -> Self {
        Self {
            body,
            label: None,
            name: None,
            level: None,
            has_no_level: false,
            actions: Vec::new(),
            groups_right: false,
            commands: Vec::new(),
            closer: None,
        }
    }

    /// Its label of either kind.
    pub fn title(&self) -> Option<&str> {
        self.label.as_ref().map(|label| label.name.as_str()).or(self.name.as_deref())
    }
}

/// `=> 'name'`, or `=> 'name'?`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct NodeLabel {
    pub name: String,
    pub only_if_several: bool,
    pub span: Span,
}

/// What the scanner does on matching an alternative of an ANTLR token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Command {
    /// `skip`, or any channel but the default one.
    Skip,
    More,
    Type(RuleId),
    Mode(u32),
    PushMode(u32),
    PopMode,
}

/// One line of precedence.
#[derive(Clone, Debug)]
pub(crate) struct Level {
    pub fixity: Fixity,
    /// Literals, or uses of token rules. Empty for a level that only `%prec` names.
    pub operators: Vec<Expr>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fixity {
    Left,
    /// Also yacc's `%precedence`, under which a tie shifts.
    Right,
    NonAssociative,
    Prefix,
    Postfix,
}
