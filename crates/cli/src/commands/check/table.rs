//! The LL(1) table as a grid.

use tailfold_core::workbench::{Table, TableRow};
use unicode_width::UnicodeWidthStr;

use crate::report::visible;

/// A wider grid has numbers in its cells, and the alternatives in a list.
const WIDTH: usize = 120;

pub fn table(table: &Table) -> String {
    let mut text: String = grid(table, |_, row, alternative| row.alternatives[alternative].clone());
    if text.lines().any(|line| line.width() > WIDTH) {
        let all =
            table.rows.iter().flat_map(|row| row.alternatives.iter().map(move |it| (row, it)));
        let listed =
            all.zip(1..).map(|((row, it), number)| format!("{number:>3}  {} → {it}", row.rule));
        text = listed.map(|line| visible(&line, &[]) + "\n").collect();
        text += "\n";
        text += &grid(table, |before, _, alternative| (before + alternative + 1).to_string());
    }
    let conflicts: usize =
        table.rows.iter().flat_map(|it| &it.cells).filter(|it| it.len() > 1).count();
    let legend: &str =
        if conflicts > 0 { "\n! marks a conflict: a cell with several alternatives\n" } else { "" };
    format!("\n{text}{legend}")
}

/// `entry` also gets the number of alternatives in the rows above.
fn grid(table: &Table, entry: impl Fn(usize, &TableRow, usize) -> String) -> String {
    // `None` is a line between two rows.
    let mut lines: Vec<Option<Vec<String>>> =
        vec![Some([&[String::new()], &table.terminals[..]].concat())];
    let mut before: usize = 0;
    for row in &table.rows {
        lines.push(None);
        for level in 0..row.cells.iter().map(Vec::len).max().unwrap_or(0).max(1) {
            let cell = |cell: &Vec<usize>| {
                let mark: &str = if cell.len() > 1 { "! " } else { "" };
                cell.get(level)
                    .map(|&it| format!("{mark}{}", entry(before, row, it)))
                    .unwrap_or_default()
            };
            let name: String = if level == 0 { row.rule.clone() } else { String::new() };
            lines.push(Some([name].into_iter().chain(row.cells.iter().map(cell)).collect()));
        }
        before += row.alternatives.len();
    }
    lines.iter_mut().flatten().flatten().for_each(|cell| *cell = visible(cell, &[]));
    let width =
        |column: usize| lines.iter().flatten().map(|it| it[column].width()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..=table.terminals.len()).map(width).collect();
    let drawn = |line: &Option<Vec<String>>| match line {
        None => Vec::from_iter(widths.iter().map(|&it| "-".repeat(it))).join("-+-") + "\n",
        Some(cells) => {
            let padded = cells
                .iter()
                .zip(&widths)
                .map(|(it, width)| format!("{it}{}", " ".repeat(width - it.width())));
            Vec::from_iter(padded).join(" | ").trim_end().to_owned() + "\n"
        }
    };
    lines.iter().map(drawn).collect()
}
