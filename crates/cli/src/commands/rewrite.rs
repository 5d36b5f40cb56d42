//! `tailfold rewrite`.

use crate::outcome::{Outcome, Status};

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> Outcome {
    Ok(Status::NoAnswer)
}
