//! What the generated module calls each token, kind of node, set of tokens and procedure.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::names::Names;
use crate::cfg::{Terminal, TerminalId};
use crate::compile::{ProcedureId, Program};
use crate::grammar::{Model, RuleId};
use crate::plan::Plan;

/// A set of more tokens than this gets a name.
const LONGEST_LIST: usize = 3;

pub(super) struct Vocabulary<'p> {
    pub plan: &'p Plan,
    pub program: &'p Program,
    /// The variant of `Token` for each terminal.
    pub tokens: Vec<String>,
    /// The variant of `Kind` for each kind of node in use.
    pub kinds: IndexMap<u32, String, FxBuildHasher>,
    /// The constant for each long set of terminals in use.
    pub sets: IndexMap<Vec<TerminalId>, String, FxBuildHasher>,
    /// The procedures in use, the root first.
    pub called: IndexSet<ProcedureId, FxBuildHasher>,
    functions: Vec<String>,
    /// The first procedure of each rule.
    pub main: FxHashMap<RuleId, ProcedureId>,
    /// The last procedure that begins with just these terminals.
    starters: FxHashMap<Vec<TerminalId>, ProcedureId>,
    pub function_names: Names,
    kind_names: Names,
    set_names: Names,
}

impl<'p> Vocabulary<'p> {
    pub fn new(plan: &'p Plan, program: &'p Program) -> Self {
        let model: &Model = &plan.draft.model;
        let mut names: Names = Names::default();
        ["skip", "invalid"].iter().for_each(|own| _ = names.variant(own, "token"));
        let token = |terminal: &Terminal| match terminal {
            Terminal::End => names.variant("end of input", "token"),
            Terminal::Eof => names.variant("eof", "token"),
            Terminal::Literal(literal) => names.variant(&literal.text, "token"),
            Terminal::Rule(rule) => names.variant(&model[*rule].name, "token"),
            Terminal::Chars(_) | Terminal::Regex(_) => names.variant("pattern", "token"),
        };
        let tokens: Vec<String> = plan.cfg.terminals.iter().map(|(_, it)| it).map(token).collect();

        let mut names: Names = Names::default();
        let mut functions: Vec<String> = vec!["whole_input".to_owned()];
        let mut main: FxHashMap<RuleId, ProcedureId> = FxHashMap::default();
        let mut starters: FxHashMap<Vec<TerminalId>, ProcedureId> = FxHashMap::default();
        for (procedure, id) in program.procedures.iter().zip((0..).map(ProcedureId)).skip(1) {
            functions.push(names.function(&model[procedure.rule].name));
            main.entry(procedure.rule).or_insert(id);
            let first = plan.cfg.terminals.ids().filter(|&it| program.starts(procedure.entry, it));
            starters.insert(first.collect(), id);
        }
        Self {
            plan,
            program,
            tokens,
            kinds: IndexMap::default(),
            sets: IndexMap::default(),
            called: IndexSet::from_iter([ProcedureId(0)]),
            functions,
            main,
            starters,
            function_names: names,
            kind_names: Names::default(),
            set_names: Names::default(),
        }
    }

    pub fn token(&self, terminal: TerminalId) -> String {
        format!("Token::{}", self.tokens[terminal])
    }

    /// The tokens with `between` them.
    pub fn list(&self, terminals: &[TerminalId], between: &str) -> String {
        terminals.iter().map(|&it| self.token(it)).collect::<Vec<String>>().join(between)
    }

    /// An expression for `OneOf` these terminals, in the function of `user`.
    pub fn one_of(&mut self, terminals: &[TerminalId], user: ProcedureId) -> String {
        match terminals {
            [only] => self.token(*only),
            _ if terminals.len() <= LONGEST_LIST => format!("&[{}]", self.list(terminals, ", ")),
            _ => {
                let stem: String = match self.starters.get(terminals) {
                    Some(&procedure) => format!("starts_{}", self.functions[procedure]),
                    None => format!("within_{}", self.functions[user]),
                };
                let entry = self.sets.entry(terminals.to_vec());
                entry.or_insert_with(|| self.set_names.constant(&stem)).clone()
            }
        }
    }

    pub fn kind(&mut self, kind: u32) -> String {
        let name =
            || self.kind_names.variant(&self.program.shapes.kinds.0[kind as usize].name, "node");
        format!("Kind::{}", self.kinds.entry(kind).or_insert_with(name))
    }

    pub fn kind_name(&self, kind: u32) -> &str {
        &self.program.shapes.kinds.0[kind as usize].name
    }

    pub fn function(&self, procedure: ProcedureId) -> &str {
        &self.functions[procedure]
    }

    /// The parser with which `caller` calls `callee`. Each cycle of calls gets a guard.
    pub fn call(&mut self, caller: ProcedureId, callee: ProcedureId) -> String {
        self.called.insert(callee);
        let name: &str = self.function(callee);
        if self.program.is_recursion(caller, callee) {
            format!("fold::guard({name})")
        } else {
            name.to_owned()
        }
    }
}
