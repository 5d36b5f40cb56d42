//! Loads a grammar again when one of its files has changed.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use tailfold_core::Grammar;

use crate::grammar::{GrammarArgs, InputLimits};
use crate::outcome::Failure;

/// When a file was written, and its size. `None` if it is not there.
type Stamp = Option<(SystemTime, u64)>;

pub struct Watch {
    args: GrammarArgs,
    limits: InputLimits,
    /// Of each file that loading has asked for, from just before it was read.
    stamps: RefCell<BTreeMap<PathBuf, Stamp>>,
    pub is_broken: bool,
}

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

impl Watch {
    pub fn new(args: GrammarArgs, limits: InputLimits) -> Self {
        Self { args, limits, stamps: RefCell::default(), is_broken: false }
    }

    pub fn load(&self) -> Result<Grammar, Failure> {
        self.stamps.borrow_mut().clear();
        let note = |path: &Path| {
            self.stamps.borrow_mut().insert(path.to_owned(), stamp(path));
            None
        };
        Ok(self.args.loader_over(&note)?.limits(self.limits.over(self.args.limits())).load()?)
    }

    /// `None` if nothing has changed.
    pub fn reload(&mut self) -> Option<Result<Grammar, Failure>> {
        self.stamps.get_mut().iter().find(|&(path, old)| stamp(path) != *old)?;
        let loaded: Result<Grammar, Failure> = self.load();
        self.is_broken = loaded.is_err();
        Some(loaded)
    }
}
