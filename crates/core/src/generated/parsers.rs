//! The nom parsers that read one token.

use nom::{IResult, Parser};

use super::{Input, OneOf, Stop, Token};
use crate::tree::Builder;

/// Reads one of `tokens`, and leaves it out of the tree.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn skip<'a, T: Token>(
    tokens: impl OneOf<T>,
) -> impl Parser<Input<'a, T>, Output = (), Error = Stop> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    move |input: Input<'a, T>| {
        if input.at(tokens) { Ok((input.advance(), ())) } else { input.reject() }
    }
}

/// Reads one of `tokens` as a leaf.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn leaf<'a, T: Token>(
    tokens: impl OneOf<T>,
) -> impl Parser<Input<'a, T>, Output = (), Error = Stop> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    move |input: Input<'a, T>| add(input, tokens, Builder::leaf)
}

/// Reads one of `tokens` as a leaf that only some of the alternatives still open would keep. The
/// rule's [`Mark`](super::Mark) settles it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn provisional<'a, T: Token>(
    tokens: impl OneOf<T>,
) -> impl Parser<Input<'a, T>, Output = (), Error = Stop> {
    move |input: Input<'a, T>| add(input, tokens, Builder::provisional_leaf)
}

/// Reads the operator of a fold, and gives the kind of its node. Any other token ends the fold.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn operator<'a, T: Token, K: Copy, const N: usize>(
    operators: &'static [(T, K); N],
) -> impl Parser<Input<'a, T>, Output = K, Error = Stop> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    move |input: Input<'a, T>| {
        let token: T = input.state.token.get();
        match operators.iter().find(|(operator, _)| *operator == token) {
            Some(&(_, kind)) => Ok((input.advance(), kind)),
            None => {
                operators.iter().for_each(|(it, _)| input.state.note(std::slice::from_ref(it)));
                input.decline()
            }
        }
    }
}

/// A closure that reads one turn of [`suffixes`](crate::fold::suffixes), and gives the kind of its
/// node. This only tells the compiler the closure's type.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn suffix<'a, T: Token, K>(
    turn: impl FnMut(Input<'a, T>) -> IResult<Input<'a, T>, K, Stop>,
) -> impl Parser<Input<'a, T>, Output = K, Error = Stop> {
    turn
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn add<T: Token>(
    input: Input<'_, T>,
    tokens: impl OneOf<T>,
    leaf: impl FnOnce(&mut Builder, u32, u32, u32),
) -> IResult<Input<'_, T>, (), Stop> {
    if !input.at(tokens) {
        return input.reject();
    }
    let state = input.state;
    let kind: u32 = state.token.get().index();
    leaf(&mut state.builder.borrow_mut(), kind, state.start.get(), state.end.get());
    Ok((input.advance(), ()))
}
