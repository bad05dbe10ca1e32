use super::*;

/// The rows of `x` after these statements.
fn x_after(statements: &str) -> Result<Vec<Vec<f64>>, Fault> {
    match run(&format!("{statements}\nmpc.x = x;"))?.remove("x").unwrap().known()? {
        Value::Numbers(matrix) => Ok(matrix.cells.chunks(matrix.columns.max(1)).map(<[f64]>::to_vec).collect()),
        _ => panic!("x is no matrix"),
    }
}

#[test]
fn statements_mean_what_they_mean_in_matlab() {
    let examples: &[(&str, &[&[f64]])] = &[
        ("x = -2^2 + 2^-1 + 2^3^2;", &[&[60.5]]),
        ("x = [1 -2, 3 - 4, 5 -  6 +7];", &[&[1.0, -2.0, -1.0, -1.0, 7.0]]),
        ("a = [1 2; 3 4]; x = a * a;", &[&[7.0, 10.0], &[15.0, 22.0]]),
        ("a = [1 2; 3 4]; x = a' .* a ./ 2;", &[&[0.5, 3.0], &[3.0, 8.0]]),
        ("x = [10:-4:1, 0:0.5:1];", &[&[10.0, 6.0, 2.0, 0.0, 0.5, 1.0]]),
        ("a = [1 2; 3 4]; x = [a(end, 1) a(2) a(end) a(1, end - 1)];", &[&[3.0, 3.0, 4.0, 1.0]]),
        ("x = [1 2; 3 4]; x(:, [2 1]) = x / 2;", &[&[1.0, 0.5], &[2.0, 1.5]]),
        ("x = [1 2; 3 4; 5 6]; x(x(:, 1) == 3, :) = [];", &[&[1.0, 2.0], &[5.0, 6.0]]),
        ("x = [1 2]; x(end + 1, 2) = 9;", &[&[1.0, 2.0], &[0.0, 9.0]]),
        ("define_constants; x = [PD BR_X VG REF];", &[&[3.0, 4.0, 6.0, 3.0]]),
        ("[a, b, c, d, e, f, x] = idx_bus;", &[&[3.0]]),
        ("if 1 > 2\n x = 1;\nelseif ~isempty(3) && 1\n x = 2;\nelse\n x = 3;\nend", &[&[2.0]]),
        ("x = [1 ... a comment\n 2]; % x = 3;\n%{\nx = 4;\n%}", &[&[1.0, 2.0]]),
        ("x = [sqrt(16) max(1, 2) sum([1 2 3]) size(ones(2, 5), 2) mod(-1, 3)];", &[&[4.0, 2.0, 6.0, 5.0, 2.0]]),
        ("a = 1; x = a; a = 2;", &[&[1.0]]),
        ("clear all; pi = 3; x = 2; clear pi k; x = x * (pi > 3.1);", &[&[2.0]]),
        ("x = max([1 5; 7 2], [], 2) + isempty('');", &[&[6.0], &[8.0]]),
    ];
    for (statements, expected) in examples {
        assert_eq!(x_after(statements).unwrap(), *expected, "{statements}");
    }
}

#[test]
fn what_could_change_the_network_is_refused_with_its_line() {
    for statement in [
        "for i = 1:2\nx = i;\nend",
        "eval('x = 2');",
        "x = helper(x);",
        "adjust_loads",
        "!rm a",
        "x(5) = x(9);",
        "x = [1 2] + [1 2 3];",
        "x = sqrt(-1);",
        "x = max(0, (-8)^0.5);",
        "x = acos(2);",
    ] {
        assert_eq!(x_after(&format!("x = 1;\n{statement}")).unwrap_err().line, 2, "{statement}");
    }
}

#[test]
fn a_struct_beside_loose_tables_is_ambiguous() {
    assert!(
        run("baseMVA = 1; bus = 1; gen = 1; branch = 1; old.bus = 2;")
            .is_err_and(|fault| fault.cause.contains("`old`"))
    );
}

#[test]
fn sizes_past_the_limits_are_refused_before_they_are_allocated() {
    let (brackets, signs) =
        (format!("x = {}1{};", "(".repeat(50_000), ")".repeat(50_000)), format!("x = {}1;", "-".repeat(50_000)));
    for statement in [
        "x = zeros(1e9);",
        "x = 1:1e12;",
        "x = 1; x(1e6, 1e6) = 1;",
        "x = (1:1e5)' * (1:1e5);",
        "x = repmat(1:9, 1e5, 1e5);",
        &brackets,
        &signs,
    ] {
        let fault = x_after(statement).unwrap_err();
        assert!(fault.line == 1 && fault.cause.contains("limit"), "{}", fault.cause);
    }
}
