//! One module for each thing to measure. Each prints Markdown tables.

pub mod antlr;
pub mod editor;
pub mod field;
pub mod folds;
pub mod growth;
#[cfg(feature = "peers")]
pub mod languages;
pub mod printing;
pub mod startup;
pub mod views;

/// Prints the head of a table whose first column holds names and whose others hold figures.
fn heading(columns: &[&str]) {
    println!();
    row(columns[0], columns[1..].iter().map(ToString::to_string));
    row("---", columns[1..].iter().map(|_| "---:".to_owned()));
}

fn row(name: &str, cells: impl IntoIterator<Item = String>) {
    let cells: String = cells.into_iter().map(|cell| format!(" {cell:>12} |")).collect();
    println!("| {name:<30} |{cells}");
}

/// Figures as cells.
fn figures<const N: usize>(figures: [f64; N]) -> [String; N] {
    figures.map(|figure| format!("{figure:.2}"))
}
