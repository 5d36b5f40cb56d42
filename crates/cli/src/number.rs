//! The values of the limit flags.

/// Reads a count such as `5000`, `1_000_000` or `2G`. K, M and G are powers of 1024.
pub fn count<T: TryFrom<u64>>(text: &str) -> Result<T, String> {
    let text: String = text.replace('_', "").to_lowercase();
    let (digits, unit): (&str, &str) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let scale: u64 = match unit {
        _ if digits.is_empty() => return Err(EXPECTED.to_owned()),
        "" => 1,
        "k" | "kb" | "kib" => 1 << 10,
        "m" | "mb" | "mib" => 1 << 20,
        "g" | "gb" | "gib" => 1 << 30,
        _ => return Err(EXPECTED.to_owned()),
    };
    let value: Option<u64> = digits.parse::<u64>().ok().and_then(|value| value.checked_mul(scale));
    value.and_then(|value| T::try_from(value).ok()).ok_or("the number is too large".to_owned())
}

/// A [`count`] that is not zero.
pub fn positive(text: &str) -> Result<usize, String> {
    Some(count(text)?).filter(|&value| value > 0).ok_or("expected at least 1".to_owned())
}

const EXPECTED: &str = "expected a whole number, which may end in K, M or G";

#[cfg(test)]
mod tests {
    use super::{count, positive};

    #[test]
    fn a_positive_count_is_not_zero() {
        assert_eq!((positive("1K"), positive("0").is_err()), (Ok(1024), true));
    }

    #[test]
    fn reads_units_and_refuses_the_rest() {
        assert_eq!(count::<u64>("1_000"), Ok(1000));
        assert_eq!(count::<u64>("2G"), Ok(2 << 30));
        assert_eq!(count::<u64>("3KiB"), Ok(3072));
        for text in ["", "K", "-1", "1.5M", "1T", "99999999999999999999", "99999999999G"] {
            assert!(count::<u64>(text).is_err(), "{text}");
        }
    }
}
