//! Does to a tree what actions say.

use super::{Action, Effect, Emit, Settle, Shapes};
use crate::lexer::Token;
use crate::tree::{Builder, Mark};

/// A tree in the making.
#[derive(Clone, Default)]
pub(crate) struct Assembler {
    pub builder: Builder,
    /// Where the last terminal ended.
    pub end: u32,
    parked: Vec<crate::tree::Parked>,
}

impl Assembler {
    pub fn new(builder: Builder) -> Self {
        Self { builder, end: 0, parked: Vec::new() }
    }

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
    pub fn act(&mut self, shapes: &Shapes, action: Action, mark: Mark) {
        if let Some(settle) = action.settle {
            self.builder.settle(mark, settle == Settle::Keep);
        }
        match action.effect {
            Effect::None | Effect::Separate => {}
            Effect::Discard => self.builder.discard(mark),
            Effect::Node(kind) => self.builder.node(kind, mark, self.end),
            Effect::NodeIfSeveral(kind) => self.builder.node_if_several(kind, mark, self.end),
            Effect::NodeIfAny(kind) => self.builder.node_if_any(kind, mark, self.end),
            Effect::Leaf(kind) => self.builder.collapse(kind, mark, self.end),
            Effect::Word(kind) => self.builder.word(kind, shapes.leaf_kinds[0], mark, self.end),
            Effect::Park => self.parked.push(self.builder.park(mark)),
            Effect::Unpark => {
                if let Some(parked) = self.parked.pop() {
                    self.builder.unpark(parked);
                }
            }
        }
    }
}
