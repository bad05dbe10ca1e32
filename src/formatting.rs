//! Numbers and lists as they appear in sentences and tables.

/// The most buses that one sentence names.
pub const NAMED_BUSES: usize = 5;

/// About `digits` significant digits, without trailing zeros; `1.2e-7` outside the everyday range.
pub fn significant(value: f64, digits: usize) -> String {
    if value.is_nan() {
        return "undefined".into();
    }
    if value.is_infinite() {
        return if value > 0.0 { "∞" } else { "-∞" }.into();
    }
    if value == 0.0 {
        return "0".into();
    }
    let trim = |text: &str| match text.contains('.') {
        true => text.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => text.to_owned(),
    };
    let exponent = value.abs().log10().floor() as i32;
    if (-3..6).contains(&exponent) {
        return trim(&format!("{value:.*}", (digits as i32 - 1 - exponent).max(0) as usize));
    }
    let text = format!("{value:.*e}", digits - 1);
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    format!("{}e{exponent}", trim(mantissa))
}

/// The number that [`significant`] would print.
pub fn rounded(value: f64, digits: usize) -> f64 {
    significant(value, digits).parse().unwrap_or(value)
}

pub fn number(value: f64) -> String {
    significant(value, 3)
}

/// A number as a textbook prints it: `1.2×10⁻⁷`.
pub fn typeset(value: f64) -> String {
    typeset_to(value, 3)
}

pub fn typeset_to(value: f64, digits: usize) -> String {
    let text = significant(value, digits).replace('-', "−");
    if !value.is_finite() {
        return text;
    }
    match text.split_once('e') {
        Some(("1", exponent)) => format!("10{}", superscript(exponent)),
        Some((mantissa, exponent)) => format!("{mantissa}×10{}", superscript(exponent)),
        None => text,
    }
}

/// `−2.5`, or `1.2 − 0.3j`.
pub fn complex(value: num_complex::Complex64) -> String {
    match value.im.abs() <= 1e-9 * value.re.abs() {
        true => typeset(value.re),
        false => {
            format!("{} {} {}j", typeset(value.re), if value.im < 0.0 { '−' } else { '+' }, typeset(value.im.abs()))
        }
    }
}

/// The Greek letters that TeX has commands for. The other capitals look like Latin ones.
#[rustfmt::skip]
const GREEK: [(char, &str); 35] = [
    ('α', "alpha"), ('β', "beta"), ('γ', "gamma"), ('δ', "delta"), ('ε', "epsilon"), ('ζ', "zeta"),
    ('η', "eta"), ('θ', "theta"), ('ι', "iota"), ('κ', "kappa"), ('λ', "lambda"), ('μ', "mu"),
    ('ν', "nu"), ('ξ', "xi"), ('π', "pi"), ('ρ', "rho"), ('ς', "varsigma"), ('σ', "sigma"),
    ('τ', "tau"), ('υ', "upsilon"), ('φ', "phi"), ('χ', "chi"), ('ψ', "psi"), ('ω', "omega"),
    ('Γ', "Gamma"), ('Δ', "Delta"), ('Θ', "Theta"), ('Λ', "Lambda"), ('Ξ', "Xi"), ('Π', "Pi"),
    ('Σ', "Sigma"), ('Υ', "Upsilon"), ('Φ', "Phi"), ('Ψ', "Psi"), ('Ω', "Omega"),
];

pub fn greek_name(letter: char) -> Option<&'static str> {
    GREEK.iter().find(|entry| entry.0 == letter).map(|entry| entry.1)
}

pub fn power_of_ten(exponent: i32) -> String {
    format!("10{}", superscript(&exponent.to_string()))
}

/// Without the round-off that would print 1.35 as 1.3500000000000001.
pub fn tidy(value: f64) -> f64 {
    format!("{value:.13e}").parse().unwrap_or(value)
}

fn superscript(digits: &str) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    digits.chars().map(|c| c.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize])).collect()
}

/// With `…` in place of its end, if it has more than so many letters.
pub fn shortened(text: &str, letters: usize) -> String {
    match text.char_indices().nth(letters) {
        Some((end, _)) => format!("{}…", text[..end].trim_end()),
        None => text.into(),
    }
}

/// Rounded to so many decimals, but never up to 100, which means every one.
pub fn percent(value: f64, decimals: usize) -> String {
    let nearly_all = 100.0 - 0.1f64.powi(decimals as i32);
    fixed(if value < 100.0 { value.min(nearly_all) } else { value }, decimals)
}

/// `70,000`.
pub fn grouped(count: usize) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", grouped(count / 1000), count % 1000) }
}

/// `1 step`, `8 steps`, `2 buses`.
pub fn count(count: usize, noun: &str) -> String {
    let ending = match count {
        1 => "",
        _ if noun.ends_with('s') || noun.ends_with("ch") => "es",
        _ => "s",
    };
    format!("{} {noun}{ending}", grouped(count))
}

/// `bus 4`, `buses 4 and 7`, or the first few and how many more.
pub fn buses(numbers: &[u32]) -> String {
    let mut names: Vec<String> = numbers.iter().take(NAMED_BUSES).map(u32::to_string).collect();
    if numbers.len() > NAMED_BUSES {
        names.push(format!("{} more", grouped(numbers.len() - NAMED_BUSES)));
    }
    match names.split_last() {
        None => "no bus".into(),
        Some((only, [])) => format!("bus {only}"),
        Some((last, others)) => format!("buses {} and {last}", others.join(", ")),
    }
}

pub fn duration(seconds: f64) -> String {
    match seconds {
        ..1.0 => format!("{} ms", significant(seconds * 1e3, 2)),
        ..100.0 => format!("{} s", significant(seconds, 2)),
        _ => format!("{:.0} min", seconds / 60.0),
    }
}

/// With so many decimals, unless it is huge. A dash for NaN.
pub fn fixed(value: f64, decimals: usize) -> String {
    if value.is_nan() {
        return "–".into();
    } else if value.abs() >= 1e6 && decimals > 0 {
        return typeset(value);
    }
    let text = format!("{value:.decimals$}");
    text.replace('-', if text.contains(|digit| ('1'..='9').contains(&digit)) { "−" } else { "" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_well() {
        assert_eq!([8000.0, 0.5, 1.4567, 1e-5, -2.345e7].map(number), ["8000", "0.5", "1.46", "1e-5", "-2.34e7"]);
        assert_eq!([1e-5, -2.5e-12, f64::NAN].map(typeset), ["10⁻⁵", "−2.5×10⁻¹²", "undefined"]);
        assert_eq!(count(70_000, "bus"), "70,000 buses");
        assert_eq!(buses(&[1, 2, 3, 4, 5, 6, 7, 8]), "buses 1, 2, 3, 4, 5 and 3 more");
    }
}
