//! The last resort: a way to go on that is not taken for what the author meant.

use super::Search;
use crate::cfg::TerminalId;
use crate::limits::Exceeded;
use crate::recovery::repair::{Cause, Repair};

/// How many terminals may be made up to reach a token that is safe to go on with.
const LONGEST_BRIDGE: usize = 24;
/// How many tokens may be passed over, and how many terminals made up to finish the input.
const LONGEST_SKIP: usize = 1 << 20;
const LONGEST_COMPLETION: usize = 1 << 22;

impl Search<'_, '_, '_> {
    /// Skips to the first token with which reading can go on, once a little of what is under way
    /// has been finished. At the end of the input, finishes all of it.
    pub(super) fn resynchronise(&mut self) -> Result<Option<Repair>, Exceeded> {
        let (error, configs) = (self.error, self.window.configs[self.error]);
        let mut bridge: Vec<TerminalId> = self.reader.completion(configs, LONGEST_BRIDGE)?;
        for index in error..error + LONGEST_SKIP {
            self.window.reveal(index + self.proof(), self.cfg.terminals.invalid());
            let is_end: bool = self.window.tokens[index].terminal == TerminalId::END;
            if is_end {
                let most: usize = if self.reader.is_open_ended { 0 } else { LONGEST_COMPLETION };
                bridge = self.reader.completion(configs, most)?;
            }
            for length in if is_end { bridge.len() } else { 0 }..=bridge.len() {
                let repair = Repair::edit(self.window, error..index, &bridge[..length], 0.0);
                if self.works(&repair)? {
                    return Ok(Some(if index == error {
                        repair
                    } else {
                        repair.because(Cause::Unknown)
                    }));
                }
            }
            if is_end {
                break;
            }
        }
        Ok(None)
    }
}
