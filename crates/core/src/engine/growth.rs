//! Does to a tree what a program's actions say.

use super::input::Token;
use crate::plan::Program;
use crate::plan::productions::{Action, Effect, Emit, Settle};
use crate::tree::{Builder, Mark};

/// A tree in the making.
#[derive(Default)]
pub(super) struct Growth {
    pub builder: Builder,
    /// Where the last terminal ended.
    pub end: u32,
    parked: Vec<crate::tree::Parked>,
}

impl Growth {
    /// `mark` is the innermost: text does not join text from before it.
    #[inline(always)]
    pub fn shift(&mut self, emit: Emit, kind: u32, token: Token, mark: impl FnOnce() -> Mark) {
        match emit {
            Emit::Nothing => {}
            Emit::Leaf => self.builder.leaf(kind, token.start, token.end),
            Emit::Text => self.builder.text(kind, mark(), token.start, token.end),
            Emit::Provisional => self.builder.provisional_leaf(kind, token.start, token.end),
        }
        self.end = token.end;
    }

    #[inline(always)]
    pub fn act(&mut self, program: &Program, action: Action, mark: Mark) {
        if let Some(settle) = action.settle {
            self.builder.settle(mark, settle == Settle::Keep);
        }
        match action.effect {
            Effect::None => {}
            Effect::Node(kind) => self.builder.node(kind, mark, self.end),
            Effect::NodeIfSeveral(kind) => self.builder.node_if_several(kind, mark, self.end),
            Effect::NodeIfAny(kind) => self.builder.node_if_any(kind, mark, self.end),
            Effect::Leaf(kind) => self.builder.collapse(kind, mark, self.end),
            Effect::Word(kind) => {
                self.builder.collapse(program.leaf_kinds[0], mark, self.end);
                self.builder.node_if_any(kind, mark, self.end);
            }
            Effect::Park => self.parked.push(self.builder.park(mark)),
            Effect::Unpark => {
                if let Some(parked) = self.parked.pop() {
                    self.builder.unpark(parked);
                }
            }
        }
    }
}
