//! The tokens and the sums that all the folds share.

use nom::IResult;

pub type Parsed<I, O> = IResult<I, O, ()>;

#[cfg(feature = "peers")]
pub trait ForPeers: winnow::stream::Stream + winnow::stream::StreamIsPartial {}
#[cfg(not(feature = "peers"))]
pub trait ForPeers {}

impl ForPeers for &str {}
impl ForPeers for &[u8] {}

/// `&str` or `&[u8]`.
pub trait Text: nom::Input + nom::AsBytes + ForPeers + Copy + PartialEq {}

impl Text for &str {}
impl Text for &[u8] {}

#[inline]
pub fn number<I: Text>(input: I) -> Parsed<I, u64> {
    let digits = input.as_bytes().iter().take_while(|byte| byte.is_ascii_digit());
    let add = |(length, value): (usize, u64), digit: &u8| {
        (length + 1, value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0')))
    };
    match digits.fold((0, 0), add) {
        (0, _) => Err(nom::Err::Error(())),
        (length, value) => Ok((input.take_from(length), value)),
    }
}

/// One of the bytes `A` and `B`.
#[inline]
pub fn either<I: Text, const A: u8, const B: u8>(input: I) -> Parsed<I, u8> {
    match input.as_bytes().first() {
        Some(&byte) if byte == A || byte == B => Ok((input.take_from(1), byte)),
        _ => Err(nom::Err::Error(())),
    }
}

#[inline]
pub fn sign<I: Text, const SIGN: u8>(input: I) -> Parsed<I, u8> {
    either::<I, SIGN, SIGN>(input)
}

#[inline]
pub fn additive<I: Text>(input: I) -> Parsed<I, u8> {
    either::<I, b'+', b'-'>(input)
}

#[inline]
pub fn multiplicative<I: Text>(input: I) -> Parsed<I, u8> {
    either::<I, b'*', b'&'>(input)
}

#[inline]
pub fn apply(left: u64, sign: u8, right: u64) -> u64 {
    match sign {
        b'+' => left.wrapping_add(right),
        b'-' => left.wrapping_sub(right),
        b'*' => left.wrapping_mul(right),
        _ => left & right,
    }
}

#[inline]
pub fn whole<I: Text>(parsed: Parsed<I, u64>) -> Option<u64> {
    parsed.ok().filter(|(rest, _)| rest.input_len() == 0).map(|(_, value)| value)
}
