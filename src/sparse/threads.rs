//! Running two halves of a job at once.

/// Unlike `rayon::join`, the caller does one half itself. Handing both to sleeping threads costs
/// about 2 ms, as they wake on one core; that is a fifth of a large factorisation.
pub fn join(first: impl FnOnce(), second: impl FnOnce() + Send) {
    rayon::in_place_scope(|scope| {
        scope.spawn(|_| second());
        first();
    });
}
