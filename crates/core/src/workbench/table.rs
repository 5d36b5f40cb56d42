//! The LL(1) table.

use indexmap::IndexMap;

use super::sets::{listed, selects};
use super::study::whole_cfg;
use crate::Draft;
use crate::cfg::{Cfg, TerminalId, TerminalSet};
use crate::grammar::{Model, RuleId};

/// Which alternative an LL(1) parser would choose, by rule and next terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Table {
    /// The columns. Characters that are always treated alike share one.
    pub terminals: Vec<String>,
    /// One for each rule that is no token.
    pub rows: Vec<TableRow>,
}

/// One rule in a [`Table`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableRow {
    /// The rule's name.
    pub rule: String,
    /// Its alternatives, such as `E '+' T`.
    pub alternatives: Vec<String>,
    /// By column, indices into `alternatives`. Several are a conflict.
    pub cells: Vec<Vec<usize>>,
}

impl Draft {
    /// The LL(1) table of the grammar as written. Options and loops within a rule have no row.
    ///
    /// ```
    /// use tailfold_core::{Loader, Source};
    ///
    /// let table = Loader::new(Source::new("sum.bnf", "E -> E + id | id")).read()?.table();
    /// assert_eq!(table.terminals, ["'+'", "id", "end of input"]);
    /// assert_eq!(table.rows[0].cells, [vec![], vec![0, 1], vec![]]);
    /// # Ok::<(), tailfold_core::Error>(())
    /// ```
    pub fn table(&self) -> Table {
        table(&self.model, &whole_cfg(self))
    }
}

/// Its cells, and its terminal if that keeps a column of its own.
type Column = (Vec<Vec<usize>>, Option<TerminalId>);

/// `cfg` is of the model once it is filled and widened.
pub(super) fn table(model: &Model, cfg: &Cfg) -> Table {
    let rules: Vec<RuleId> = listed(model).filter(|&id| !model.is_token(id)).collect();
    let sets: Vec<Vec<TerminalSet>> = rules.iter().map(|&id| selects(model, cfg, id)).collect();
    let terminals = &cfg.terminals;
    let mut columns: IndexMap<Column, Vec<TerminalId>> = IndexMap::new();
    let plain = terminals.ids().skip(1).filter(|&it| terminals.variants.get(it).is_none());
    for terminal in plain.chain([TerminalId::END]) {
        let cell = |row: &Vec<TerminalSet>| {
            (0..row.len()).filter(|&it| row[it].contains(terminal)).collect()
        };
        let cells: Vec<Vec<usize>> = sets.iter().map(cell).collect();
        let is_own: bool = terminals.has_tokens() || terminals.is_end(terminal);
        if is_own || cells.iter().any(|it| !it.is_empty()) {
            columns.entry((cells, is_own.then_some(terminal))).or_default().push(terminal);
        }
    }
    let name = |((_, own), all): (&(_, Option<TerminalId>), &Vec<TerminalId>)| match own {
        Some(own) => terminals.name(&cfg.model, *own),
        None => terminals.chars_in(&terminals.set(all.iter().copied())).name(),
    };
    let row = |(index, &id): (usize, &RuleId)| TableRow {
        rule: model[id].name.clone(),
        alternatives: model[id].alternatives.iter().map(|it| model.show(&it.body)).collect(),
        cells: columns.keys().map(|(cells, _)| cells[index].clone()).collect(),
    };
    Table {
        terminals: columns.iter().map(name).collect(),
        rows: rules.iter().enumerate().map(row).collect(),
    }
}
