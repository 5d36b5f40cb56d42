//! What the parsers that `tailfold codegen` writes are made of, beside nom and the folds.
//!
//! Their callers need only [`Error`]. The rest is public so that generated code can use it.
//!
//! A rule is a nom parser over an [`Input`]. It decides by looking at the next tokens, so it never
//! steps back, and every mismatch is a [`nom::Err::Failure`]. It has no value: it adds its trees
//! to a list, and a [`Mark`] puts them under a node.

mod class;
mod error;
mod input;
mod mark;
mod parsers;
mod state;
mod text;

use std::sync::{Arc, OnceLock};

pub use class::Class;
pub use error::Error;
pub use input::{Input, OneOf, Stop};
pub use mark::{Mark, RightFold};
pub use parsers::{leaf, operator, provisional, skip, suffix};
pub use text::Text;

use self::state::State;
use crate::tree::{self, Kind, Kinds, Tree};

/// The longest input, as for the engine. Offsets have 32 bits.
const MAX_SIZE: usize = 1 << 30;

/// The terminals of one grammar, and its scanner.
pub trait Token: Copy + Eq + 'static {
    /// Each terminal in order, with the kind of its leaves and its name in an error.
    const ALL: &'static [(Self, &'static str, &'static str)];
    /// What follows the whole input.
    const END: Self;
    /// ANTLR's `EOF`, which rules may read before the end.
    const EOF: Option<Self> = None;
    /// Text to pass over.
    const SKIP: Self;
    /// Text that is no token.
    const INVALID: Self;
    /// The ASCII characters that are a token or a skip by themselves, whatever follows.
    const SIGNS: &'static [(u8, Self)] = &[];

    /// Its place in [`ALL`](Self::ALL).
    fn index(self) -> u32;

    /// Reads the longest token or skip. There is at least one character left.
    fn scan(text: &mut Text<'_, Self>) -> Self;
}

/// The kinds of node that one grammar's trees have.
#[derive(Debug)]
pub struct Language {
    root: &'static str,
    nodes: &'static [&'static str],
    kinds: OnceLock<Arc<Kinds>>,
}

impl Language {
    /// `root` names the node over a whole input that does not make exactly one tree. A [`Mark`]
    /// refers to `nodes` by index.
    pub const fn new(root: &'static str, nodes: &'static [&'static str]) -> Self {
        Self { root, nodes, kinds: OnceLock::new() }
    }

    /// Runs `rule`, which must read up to [`Token::END`], and returns the tree that it built.
    ///
    /// # Errors
    ///
    /// The first mistake in `text`, or a limit that it passes.
    pub fn parse<'t, T: Token>(
        &self,
        text: &'t str,
        rule: for<'a> fn(Input<'a, T>) -> nom::IResult<Input<'a, T>, (), Stop>,
    ) -> Result<Tree<'t>, Error> {
        if text.len() > MAX_SIZE {
            return Err(Error::too_large(text));
        }
        let state: State<'_, T> = State::new(text, false);
        match rule(Input::new(&state)).map(drop) {
            Ok(()) => {
                let kinds: Arc<Kinds> = self.kinds.get_or_init(|| self.kinds::<T>()).clone();
                let root: usize = T::ALL.len() + self.nodes.len();
                Ok(state.builder.into_inner().finish(text, kinds, root as u32))
            }
            Err(nom::Err::Failure(Stop::TooDeep)) => Err(Error::too_deep(text, state.span())),
            Err(_) => {
                // Only a rejected input pays for noting what was expected.
                drop(state);
                let state: State<'_, T> = State::new(text, true);
                _ = rule(Input::new(&state));
                Err(state.into_error())
            }
        }
    }

    /// The leaves, then the nodes, then the root.
    fn kinds<T: Token>(&self) -> Arc<Kinds> {
        let leaves = T::ALL.iter().map(|&(token, name, _)| {
            Kind::new(
                name,
                if Some(token) == T::EOF { tree::Class::End } else { tree::Class::Plain },
            )
        });
        let nodes: Kinds = Kinds::new(self.nodes.iter().copied().chain([self.root]));
        Arc::new(Kinds(leaves.chain(nodes.0).collect()))
    }
}
