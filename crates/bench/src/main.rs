//! Times tailfold beside hand-written parsers and its peers.

mod contenders;
mod kind;
mod measure;
mod modes;
mod options;
mod workload;

use clap::Parser;

use options::{Mode, Options};

fn main() -> anyhow::Result<()> {
    let options: Options = Options::parse();
    match options.mode {
        Mode::Field => modes::field::run(&options),
        Mode::Antlr => modes::antlr::run(&options),
        #[cfg(feature = "peers")]
        Mode::Languages => modes::languages::run(&options),
        Mode::Growth => modes::growth::run(&options),
        Mode::Editor => modes::editor::run(&options),
        Mode::Folds => modes::folds::run(&options),
        Mode::Printing => modes::printing::run(&options),
        Mode::Views => modes::views::run(&options),
        Mode::Startup => modes::startup::run(&options),
    }
}
