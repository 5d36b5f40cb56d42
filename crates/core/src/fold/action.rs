//! The user's fold function, so that one loop serves both the plain and the `try_` form.

use nom::{Check, Emit, Mode, OutputM, OutputMode};

use super::Place;

/// A `T` if the mode emits, and nothing if it only checks.
pub type Out<M, T> = <M as Mode>::Output<T>;

/// The mode of values for the action `A`, when the caller's mode is `OM`.
pub type Values<OM, A> = <A as Needs>::Values<<OM as OutputMode>::Output>;

/// A `T` in that mode.
pub type Value<OM, A, T> = Out<Values<OM, A>, T>;

/// `OM`, with its values in that mode.
pub type ModeFor<OM, A> =
    OutputM<Values<OM, A>, <OM as OutputMode>::Error, <OM as OutputMode>::Incomplete>;

/// A `T` if the action `A` wants places, and otherwise nothing.
pub type Noted<A, T> = Out<<A as Needs>::Places, T>;

/// What a loop has to produce for its fold function.
pub trait Needs {
    /// The mode for operands and operators, given the caller's.
    type Values<M: Mode>: Mode;
    /// Whether to keep the places of pending operations.
    type Places: Mode;

    fn finish<M: Mode, O>(value: Out<Self::Values<M>, O>) -> Out<M, O>;

    fn copy<I: Clone>(input: &Noted<Self, I>) -> Noted<Self, I>;
}

/// Folds the `Parts` of one operation into an `O`.
pub trait Action<I, Parts, O, E>: Needs {
    fn apply<M: Mode>(
        &mut self,
        parts: Out<Self::Values<M>, Parts>,
        place: Out<Self::Places, Place<I>>,
    ) -> Result<Out<Self::Values<M>, O>, E>;
}

/// Like the function of nom's `map`, it runs only if the caller wants the value.
pub struct Plain<F>(pub F);

impl<F> Needs for Plain<F> {
    type Values<M: Mode> = M;
    type Places = Check;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn finish<M: Mode, O>(value: Out<M, O>) -> Out<M, O> {
        value
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn copy<I: Clone>((): &()) {}
}

impl<I, Parts, O, E, F: FnMut(Parts) -> O> Action<I, Parts, O, E> for Plain<F> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply<M: Mode>(&mut self, parts: Out<M, Parts>, (): ()) -> Result<Out<M, O>, E> {
        Ok(M::map(parts, &mut self.0))
    }
}

/// It decides whether the parse succeeds, so it runs in every mode.
pub struct Fallible<F>(pub F);

impl<F> Needs for Fallible<F> {
    type Values<M: Mode> = Emit;
    type Places = Emit;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn finish<M: Mode, O>(value: O) -> Out<M, O> {
        M::bind(|| value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn copy<I: Clone>(input: &I) -> I {
        input.clone()
    }
}

/// A function that gets the place, and may fail.
pub trait Folder<I, Parts, O, E> {
    fn fold(&mut self, parts: Parts, place: Place<I>) -> Result<O, E>;
}

impl<I, Parts, O, E, F: FnMut(Parts, Place<I>) -> Result<O, E>> Folder<I, Parts, O, E> for F {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fold(&mut self, parts: Parts, place: Place<I>) -> Result<O, E> {
        self(parts, place)
    }
}

impl<I, Parts, O, E, F: Folder<I, Parts, O, E>> Action<I, Parts, O, E> for Fallible<F> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply<M: Mode>(&mut self, parts: Parts, place: Place<I>) -> Result<O, E> {
        self.0.fold(parts, place)
    }
}
