//! `tailfold lsp`: a language server on standard input and output.

mod document;
mod grammars;
mod language;
mod protocol;
mod server;
mod service;
mod transport;
mod uri;

use std::path::PathBuf;

use self::grammars::Grammars;
use self::language::Language;
use self::server::Server;
use crate::grammar::{GrammarArgs, GrammarOptions, InputLimits};
use crate::outcome::Outcome;

#[derive(clap::Args)]
#[command(after_help = "Examples, as an editor would run them:
  tailfold lsp grammars/json.ebnf
  tailfold lsp")]
pub struct Args {
    /// The grammar of the documents; without one, the documents are grammars and companion files
    #[arg(value_name = "GRAMMAR", value_hint = clap::ValueHint::FilePath)]
    grammar: Option<PathBuf>,

    #[command(flatten)]
    options: GrammarOptions,

    #[command(flatten)]
    limits: InputLimits,

    /// Some editors pass this. There is no other way
    #[arg(long, hide = true)]
    stdio: bool,
}

pub fn run(Args { grammar, options, limits, .. }: Args) -> Outcome {
    let grammar = GrammarArgs { path: grammar.unwrap_or_default(), options };
    grammar.spare_stdin("the editor")?;
    let (events, queue) = std::sync::mpsc::channel();
    let mut server: Server = match grammar.path.as_os_str().is_empty() {
        true => Server::new(Box::new(Grammars::new(grammar, events.clone()))),
        false => Server::new(Box::new(Language::new(grammar, limits)?)),
    };
    std::thread::spawn(move || transport::listen(std::io::stdin().lock(), &events));
    Ok(server.run(&queue)?)
}
