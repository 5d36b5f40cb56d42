//! Writing a grammar anew: in tail form, in loop form, or in another notation.
