use std::sync::Arc;

use proptest::prelude::*;

use super::pivoting::PivotingLu;
use super::residual::backward_error;
use super::*;
use crate::testing::seeded;

/// Numbers in (−1, 1).
fn noise(mut state: u64) -> impl FnMut() -> f64 {
    move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1u64 << 52) as f64 - 1.0
    }
}

/// A system with random blocks. `scale` multiplies each diagonal block.
fn system(
    size: usize,
    edges: &[[u32; 2]],
    seed: u64,
    scale: impl Fn(usize) -> f64,
) -> (System, Arc<Analysis>, Vec<Pair>) {
    let analysis = Arc::new(Analysis::new(Graph::new(size, edges.to_vec()), None, &[]).unwrap().0);
    let mut system = System::new(&analysis);
    let mut next = noise(seed);
    let mut block = || [[next(), next()], [next(), next()]];
    let matrix = system.matrix_mut();
    matrix.links.fill_with(|| Link::new(block(), block()));
    for (node, diagonal) in matrix.diagonal.iter_mut().enumerate() {
        let [[a, b], [c, d]] = block();
        *diagonal = [[a + 3.0, b], [c, d + 3.0]].map(|row| row.map(|value| value * scale(node)));
    }
    (system, analysis, (0..size).map(|_| block()[0]).collect())
}

fn ring(size: usize) -> Vec<[u32; 2]> {
    (0..size as u32).map(|node| [node, (node + 1) % size as u32]).collect()
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn solutions_agree_with_the_pivoting_lu(
        scales in prop::collection::vec(prop::sample::select(vec![1.0, 1.0, 1.0, 1e-6, 1e-14, 0.0]), 3..40),
        chords in prop::collection::vec(any::<[u32; 2]>(), 0..40),
        seed: u64,
    ) {
        let size = scales.len();
        let chords = chords.iter().map(|ends| ends.map(|end| end % size as u32));
        let edges: Vec<_> = ring(size).into_iter().chain(chords).collect();
        let (mut system, analysis, b) = system(size, &edges, seed, |node| scales[node]);
        let (mut expected, mut found) = (b.clone(), b.clone());
        PivotingLu::new(system.matrix_mut(), &analysis.pattern, &mut None).unwrap().solve(&mut expected, false);
        system.solve(&b, &mut found).unwrap();
        let error = largest(found.as_flattened().iter().zip(expected.as_flattened()).map(|(a, b)| a - b));
        prop_assert!(error <= 1e-11 * system.condition().unwrap() * norm(&expected), "{error}");
    }

    #[test]
    fn the_backward_error_is_exact_unless_a_bound_is_enough(size in 3..300usize, seed: u64, enough in 0.0..8.0) {
        let (system, analysis, b) = system(size, &ring(size), seed, |_| 0.1);
        let x: Vec<Pair> = b.iter().map(|&[first, second]| [second, -first]).collect();
        let error_of = |(row, b): (&Vec<f64>, &f64)| {
            let product: f64 = row.iter().zip(x.as_flattened()).map(|(a, x)| a * x).sum();
            (b - product) / (row.iter().map(|a| a.abs()).sum::<f64>() * norm(&x) + b.abs())
        };
        let exact = largest(system.dense().iter().zip(b.as_flattened()).map(error_of));
        let found = backward_error(&analysis, system.matrix(), [&x, &b], enough, &mut b.clone(), false);
        prop_assert!((found - exact).abs() < 1e-14 || (exact..=enough).contains(&found), "{found} for {exact}");
    }

    #[test]
    fn the_condition_estimate_is_near_the_true_number_and_never_above(size in 3..14usize, seed: u64) {
        let (mut system, _, b) = system(size, &ring(size), seed, |_| 0.4);
        let mut x = b.clone();
        let mut column_of_inverse = |column: usize| {
            let mut unit = vec![[0.0; 2]; size];
            unit[column / 2][column % 2] = 1.0;
            system.solve(&unit, &mut x).unwrap();
            x.as_flattened().iter().map(|value| value.abs()).sum()
        };
        let inverse_norm = largest((0..2 * size).map(&mut column_of_inverse));
        let dense = system.dense();
        let exact = inverse_norm * largest((0..2 * size).map(|column| dense.iter().map(|row| row[column].abs()).sum()));
        prop_assert!((0.2..1.000_001).contains(&(system.condition().unwrap() / exact)));
    }
}

#[test]
fn a_zero_pivot_falls_back_and_is_counted() {
    for (scale, fallbacks) in [(1.0, 0), (0.0, 1)] {
        let (mut system, _, b) = system(6, &ring(6), 7, |_| scale);
        system.solve(&b, &mut b.clone()).unwrap();
        assert_eq!((system.factorizations, system.fallbacks), (1, fallbacks));
    }
}

#[test]
fn a_singular_matrix_is_reported() {
    let (mut system, _, b) = system(3, &[], 7, |node| node as f64);
    assert_eq!(system.solve(&b, &mut b.clone()), Err(Singular));
}

#[test]
fn threads_do_not_change_a_single_bit() {
    const SIDE: u32 = 160;
    let neighbours = |node: u32| {
        [(!node.is_multiple_of(SIDE)).then(|| [node, node - 1]), node.checked_sub(SIDE).map(|above| [node, above])]
    };
    let edges: Vec<_> = (0..SIDE * SIDE).flat_map(neighbours).flatten().collect();
    let solution = |parallel| {
        let (mut system, analysis, b) = system((SIDE * SIDE) as usize, &edges, 3, |_| 3.0);
        assert!(analysis.halves().is_some() && analysis.schedule.is_panel.contains(&true));
        system.parallel = parallel;
        let mut x = b.clone();
        system.solve(&b, &mut x).unwrap();
        assert_eq!(system.fallbacks, 0);
        x
    };
    assert!(solution(true) == solution(false));
}

#[test]
fn a_panic_in_a_helper_reaches_the_caller_and_the_next_join_works() {
    let panic = std::panic::catch_unwind(|| join(true, || (), || panic!("in the second half"))).unwrap_err();
    assert_eq!(panic.downcast_ref::<&str>(), Some(&"in the second half"));
    assert_eq!(join(true, || 1, || join(true, || 2, || 3)), (1, (2, 3)));
}
