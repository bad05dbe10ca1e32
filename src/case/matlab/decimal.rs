//! Reads one number, quickly.

/// A number and its length. Up to 15 digits over a power of ten is exact to the last bit.
#[inline(always)]
pub fn decimal(text: &[u8]) -> Option<(f64, usize)> {
    const POWERS: [f64; 16] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
    let negative = *text.first()? == b'-';
    let start = usize::from(negative);
    let mut digits = 0i64;
    let mut take_digits = |mut end: usize| {
        while let Some(digit @ 0..=9) = text.get(end).map(|byte| byte.wrapping_sub(b'0')) {
            digits = digits.wrapping_mul(10).wrapping_add(digit.into());
            end += 1;
        }
        end
    };
    let point = take_digits(start);
    let end = if text.get(point) == Some(&b'.') { take_digits(point + 1) } else { point };
    if point == start || end - start > 15 || matches!(text.get(end), Some(b'e' | b'E')) {
        let signless = text.get(usize::from(matches!(text[0], b'-' | b'+')))?;
        return if matches!(signless, b'0'..=b'9' | b'.') { fast_float2::parse_partial(text).ok() } else { None };
    }
    let value = digits as f64 / POWERS[(end - point).saturating_sub(1)];
    Some((if negative { -value } else { value }, end))
}
