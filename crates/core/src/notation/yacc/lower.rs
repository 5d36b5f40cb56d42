//! From the declarations and rules as written to the model.

use rustc_hash::FxHashMap;

use super::syntax::{Branch, File, Symbol, SymbolKind, Token};
use super::{Problem, alias};
use crate::grammar::{
    Alternative, Conventions, Expr, ExprKind, Files, Level, Model, Origin, Role, Rule, RuleId,
    TreeOrder,
};
use crate::notation::Reading;
use crate::notation::antlr::MOST_REPORTS;
use crate::{Diagnostic, Notation, Scan};

/// What all the ways to write one symbol have in common.
type Key<'a> = (SymbolKind, &'a str);

pub fn lower(file: &File, files: Files) -> Reading {
    let mut lowering: Lowering<'_> = Lowering::default();
    lowering.declare(file);
    for definition in &file.definitions {
        let id: RuleId = lowering.ids[definition.name.text.as_str()];
        let branches = definition.branches.iter().filter(|branch| !recovers(branch));
        let alternatives: Vec<Alternative> =
            branches.map(|it| lowering.alternative(it, file)).collect();
        let rule: &mut Rule = &mut lowering.rules[id.index()];
        rule.alternatives.extend(alternatives);
        rule.comments.extend_from_slice(&definition.comments);
    }
    let start: RuleId = file.start.as_ref().map_or(RuleId(0), |name| lowering.start(name));
    let precedence: Vec<Level> = lowering.precedence(file);
    let Lowering { rules, mut diagnostics, .. } = lowering;
    let mut branches = file.definitions.iter().flat_map(|definition| &definition.branches);
    if let Some(span) = branches.find_map(|branch| branch.predicate) {
        diagnostics.push(Diagnostic::new(Problem::Predicate, span).label("ignored"));
    }
    let diagnostics =
        diagnostics.into_iter().take(MOST_REPORTS).map(|found| files.locate(found)).collect();
    let (notation, scan): (Notation, Scan) = (Notation::Yacc, Scan::Tokens);
    let conventions: Conventions = Conventions {
        order: TreeOrder::BottomUp,
        has_idle_fields: true,
        declares_tokens: true,
        ..Conventions::default()
    };
    let model: Model = Model {
        files,
        notation,
        conventions,
        scan,
        rules,
        start,
        own_start: start,
        precedence,
        stream: Vec::new(),
        allowed: Vec::new(),
        outline: Vec::new(),
        mentions: Vec::new(),
    };
    Reading { model, dialect: None, code: Default::default(), diagnostics }
}

/// Whether the alternative is there for bison's recovery, and matches no valid input.
fn recovers(branch: &Branch) -> bool {
    branch.symbols.iter().any(|symbol| {
        symbol.kind == SymbolKind::Name && matches!(&*symbol.text, "error" | "YYerror" | "YYUNDEF")
    })
}

#[derive(Default)]
struct Lowering<'a> {
    /// The nonterminals, then the tokens that they use.
    rules: Vec<Rule>,
    ids: FxHashMap<&'a str, RuleId>,
    tokens: FxHashMap<&'a str, &'a Token>,
    aliases: FxHashMap<&'a str, &'a Symbol>,
    levels: FxHashMap<Key<'a>, usize>,
    diagnostics: Vec<Diagnostic>,
}

impl<'a> Lowering<'a> {
    fn declare(&mut self, file: &'a File) {
        for token in &file.tokens {
            if let Some(alias) = &token.alias {
                self.aliases.insert(&alias.symbol.text, &token.symbol);
            }
            if token.symbol.kind == SymbolKind::Name {
                let known: &mut &Token = self.tokens.entry(&token.symbol.text).or_insert(token);
                if token.alias.is_some() {
                    *known = token;
                }
            }
        }
        for (index, level) in file.levels.iter().enumerate() {
            for symbol in &level.symbols {
                self.levels.insert(self.key(symbol), index);
            }
        }
        for Symbol { text, span, .. } in file.definitions.iter().map(|rule| &rule.name) {
            if self.is_token(text) {
                self.diagnostics.push(Diagnostic::new(Problem::TokenWithRule(text.clone()), *span));
            }
            self.ids.entry(text).or_insert_with(|| {
                self.rules.push(Rule::new(text, *span, Vec::new()));
                RuleId(self.rules.len() as u32 - 1)
            });
        }
    }

    fn start(&mut self, name: &Symbol) -> RuleId {
        let found: Option<RuleId> = self.ids.get(name.text.as_str()).copied();
        found.unwrap_or_else(|| {
            self.diagnostics.push(Diagnostic::new(Problem::Start(name.text.clone()), name.span));
            RuleId(0)
        })
    }

    fn is_token(&self, name: &'a str) -> bool {
        self.tokens.contains_key(name) || self.levels.contains_key(&(SymbolKind::Name, name))
    }

    /// The token that an alias stands for; any other symbol stands for itself.
    fn meant(&self, symbol: &'a Symbol) -> &'a Symbol {
        let token = self.aliases.get(symbol.text.as_str());
        token.filter(|_| symbol.kind == SymbolKind::String).unwrap_or(&symbol)
    }

    fn key(&self, symbol: &'a Symbol) -> Key<'a> {
        let meant: &Symbol = self.meant(symbol);
        (meant.kind, &meant.text)
    }

    fn alternative(&mut self, branch: &'a Branch, file: &File) -> Alternative {
        let item = |(symbol, field): (&'a Symbol, &Option<Symbol>)| match field {
            Some(field) => self.expr(symbol).named(&field.text, field.span),
            None => self.expr(symbol),
        };
        let items: Vec<Expr> = branch.symbols.iter().zip(&branch.fields).map(item).collect();
        let level = branch.precedence.as_ref().and_then(|name| self.levels.get(&self.key(name)));
        Alternative {
            level: level.copied(),
            has_no_level: level.is_none()
                && (branch.precedence.is_some() || file.no_default_precedence),
            // The last action is part of the reduction, if nothing follows it.
            actions: match branch.actions.split_last() {
                Some((&last, others)) if last == items.len() => others.to_vec(),
                _ => branch.actions.clone(),
            },
            ..Alternative::new(Expr::sequence(items, branch.span))
        }
    }

    fn expr(&mut self, symbol: &'a Symbol) -> Expr {
        let meant: &Symbol = self.meant(symbol);
        let name: &str = &meant.text;
        if meant.kind != SymbolKind::Name {
            return Expr::literal(name, false, symbol.span);
        }
        let is_end: bool = name == "YYEOF" || self.tokens.get(name).is_some_and(|it| it.is_end);
        Expr::new(if is_end { ExprKind::End } else { ExprKind::Rule(self.id(meant)) }, symbol.span)
    }

    /// The rule or token with this name, which is added at its first use.
    fn id(&mut self, name: &'a Symbol) -> RuleId {
        if let Some(&id) = self.ids.get(name.text.as_str()) {
            return id;
        }
        let mut rule: Rule = Rule::new(&name.text, name.span, Vec::new());
        rule.origin = Origin::Undefined;
        rule.role = if self.is_token(&name.text) { Role::Token } else { Role::Syntax };
        if let Some(token) = self.tokens.get(name.text.as_str()) {
            rule.span = token.symbol.span;
            if let Some((text, alias)) = alias::spelling(token).zip(token.alias.as_ref()) {
                rule.origin = Origin::Written;
                let spelling: Expr = Expr::literal(text, false, alias.symbol.span);
                rule.alternatives.push(Alternative::new(spelling));
            }
        }
        let id: RuleId = RuleId(self.rules.len() as u32);
        self.rules.push(rule);
        self.ids.insert(&name.text, id);
        id
    }

    /// A name that no rule uses, such as `UMINUS`, only stands for its level.
    fn precedence(&mut self, file: &'a File) -> Vec<Level> {
        let mut levels: Vec<Level> = Vec::new();
        for level in &file.levels {
            let mut operators: Vec<Expr> = Vec::new();
            for symbol in &level.symbols {
                let (kind, text): Key<'_> = self.key(symbol);
                if !text.is_empty() && (kind != SymbolKind::Name || self.ids.contains_key(text)) {
                    operators.push(self.expr(symbol));
                }
            }
            levels.push(Level { fixity: level.fixity, operators, span: level.span });
        }
        levels
    }
}
