//! QSS1 as in the paper's Section III: y′ = f(q), where qⱼ jumps to yⱼ once they differ by Δq.

/// A small quantum on a fast flow must still be drawn at once.
const MOST_EVENTS: usize = 2000;

/// The state at one time. Until the next, y is linear and q constant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment<const N: usize> {
    pub t: f64,
    pub y: [f64; N],
    pub q: [f64; N],
    /// The state whose event this is. The first and last moments have none.
    pub event: Option<usize>,
}

pub fn quantised<const N: usize>(
    f: impl Fn([f64; N]) -> [f64; N],
    start: [f64; N],
    dq: f64,
    end: f64,
) -> Vec<Moment<N>> {
    let advance = |&Moment { t, y, mut q, .. }: &Moment<N>| {
        let rate = Some(f(q)).filter(|rate| t < end && rate.iter().all(|rate| rate.is_finite()))?;
        let wait =
            |j: usize| if rate[j] == 0.0 { f64::INFINITY } else { (q[j] + dq.copysign(rate[j]) - y[j]) / rate[j] };
        let event = (0..N).min_by(|&a, &b| wait(a).total_cmp(&wait(b))).filter(|&j| t + wait(j) < end);
        let next = event.map_or(end, |j| t + wait(j).max(0.0));
        let y = std::array::from_fn(|j| y[j] + (next - t) * rate[j]);
        if let Some(j) = event {
            q[j] = y[j];
        }
        Some(Moment { t: next, y, q, event })
    };
    std::iter::successors(Some(Moment { t: 0.0, y: start, q: start, event: None }), advance).take(MOST_EVENTS).collect()
}

/// Forward Euler at a fixed step, as (t, y).
pub fn euler<const N: usize>(
    f: impl Fn([f64; N]) -> [f64; N],
    start: [f64; N],
    h: f64,
    end: f64,
) -> Vec<(f64, [f64; N])> {
    let advance = |&(t, y): &(f64, [f64; N])| {
        let rate = f(y);
        (t < end - h / 2.0).then(|| (t + h, std::array::from_fn(|j| y[j] + h * rate[j])))
    };
    std::iter::successors(Some((0.0, start)), advance).take(10 * MOST_EVENTS).collect()
}
