use super::*;

const OCTAVE: &str = include_str!("../../../tests/data/octave.tsv");

fn run(text: &str) -> Result<Variables, Fault> {
    super::run(text, &mut |_, _, _| {})
}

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
        "while x < 2\nx = 2;\nend",
        "if helper(1), x = 2; end",
        "for k = helper(1), x(k) = 2; end",
        "x = cellfun(@numel, {1});",
        "y = cellfun(@eval, {'x = 2'});",
        "error('no')",
        "eval('x = 2');",
        "x = helper(x);",
        "adjust_loads",
        "!rm a",
        "x(5) = x(9);",
        "x = [1 2] + [1 2 3];",
        "x = sqrt(-1);",
        "x = max(0, (-8)^0.5);",
        "x = acos(2);",
        "x = logical(NaN);",
        "x = ~NaN;",
        "x = [1 NaN] & 1;",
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
    let brackets = format!("x = {}1{};", "(".repeat(50_000), ")".repeat(50_000));
    let signs = format!("x = {}1;", "-".repeat(50_000));
    for statement in [
        "x = zeros(1e9);",
        "x = 1:1e12;",
        "x = 1; x(1e6, 1e6) = 1;",
        "x = (1:1e5)' * (1:1e5);",
        "x = repmat(1:9, 1e5, 1e5);",
        "x = 0; for a = 1:1e6, for b = 1:1e6, for c = zeros(1, 1e6), break, end, end, end",
        &brackets,
        &signs,
    ] {
        let fault = x_after(statement).unwrap_err();
        assert!(fault.line == 1 && fault.cause.contains("limit"), "{}", fault.cause);
    }
}

#[test]
fn generated_statements_give_what_octave_gave_or_are_refused() {
    let mut lines = OCTAVE.lines();
    let setup = lines.next().unwrap();
    let mut wrong = Vec::new();
    let mut counts = [0; 2];
    for (statements, answer) in lines.map(|line| line.split_once('\t').unwrap()) {
        let ours =
            run(&format!("{setup} {statements}\nmpc.x = x;")).and_then(|mut case| case.remove("x").unwrap().known());
        let Ok(theirs) = answer.split(' ').map(str::parse).collect::<Result<Vec<f64>, _>>() else { continue };
        counts[usize::from(ours.is_ok())] += 1;
        let Ok(Value::Numbers(x)) = ours else { continue };
        let is_near =
            |(a, b): (&f64, &f64)| a == b || (a - b).abs() < 1e-12 * (1.0 + b.abs()) || a.is_nan() && b.is_nan();
        let has_shape = [x.rows as f64, x.columns as f64] == theirs[..2] || x.cells.is_empty();
        // An empty matrix hands its class on to what is joined to it.
        let has_class = f64::from(x.logical) == theirs[2];
        if !(has_shape
            && has_class
            && x.cells.len() == theirs.len() - 3
            && x.cells.iter().zip(&theirs[3..]).all(is_near))
        {
            wrong.push(format!("{statements} gives {} {} {:?}, not {answer}", x.shape(), x.logical, x.cells));
        }
    }
    assert!(wrong.is_empty(), "{} differ:\n{}", wrong.len(), wrong.join("\n"));
    assert!(counts[1] > 20 * counts[0], "{counts:?}");
}

#[test]
fn every_function_has_been_put_to_octave_with_a_mask_and_with_numbers() {
    for (name, _) in classes::functions() {
        for argument in ["m", "[1 1 1]"] {
            let call = format!("\nx = {name}({argument});\t");
            assert!(OCTAVE.contains(&call), "run tests/record_octave.py again, for {name}({argument})");
        }
    }
}

#[test]
fn masks_functions_and_idle_statements_mean_what_they_mean_in_matlab() {
    let examples: &[(&str, &[f64])] = &[
        ("m = false(1, 3); m(3) = 5; m(1) = 0; a = [7 8 9]; x = a(m);", &[9.0]),
        ("x = [7 8 9]; m = repmat(true, 1, 3); x(m) = x(m) + 1;", &[8.0, 9.0, 10.0]),
        ("a = [7 8 9]; x = a(max([true false true], [false true true]));", &[7.0, 8.0, 9.0]),
        ("m(2) = true; a = [7 8]; x = a(m);", &[8.0]),
        ("x = 8;\nfunction [y, z] = half(x)\n y = x / 2; z = 1;\nend\n[x, k] = half(half(x)); x = x + k;", &[3.0]),
        ("x = 1;\nfunction f(a)\n while a(end), if a, a = 'end'; end, end\nend\nx = 2; f(x);", &[2.0]),
        ("x = [1 ...\n  % one\n% two\n 2];", &[1.0, 2.0]),
        (
            "x = 1; f = @(a) a' + 2i; r = runpf(x); if r.success, plot(r.bus); k = 2; end\nfor k = r.n, disp(k), end",
            &[1.0],
        ),
    ];
    for (statements, expected) in examples {
        assert_eq!(x_after(statements).unwrap(), [*expected], "{statements}");
    }
}

#[test]
fn a_nested_function_may_change_its_parent_and_is_refused() {
    let text = "function mpc = a\nmpc.x = 1;\nchange(2);\nfunction change(k)\nmpc.x = k;\nend\nend";
    assert_eq!(run(text).unwrap_err().line, 3);
    assert!(run(text.trim_end_matches("\nend")).is_ok());
}

#[test]
fn a_large_matrix_is_read_alike_wherever_an_unusual_row_stands() {
    for (at, unusual) in
        [1, 9_000, 15_000, 29_000].into_iter().zip(["1 - 2 5 6 % sum", "-1, 5, 6", "-1 5 ...\n6", "-1 5 2*3;"])
    {
        let rows: Vec<String> =
            (0..30_000).map(|row| if row == at { unusual.into() } else { format!("\t{row}\t-0.25 1e2;") }).collect();
        let text = format!("mpc.bus = [\n{}\n];", rows.join("\n"));
        let super::Value::Numbers(matrix) = run(&text).unwrap().remove("bus").unwrap() else { panic!() };
        let expected =
            (0..30_000).flat_map(|row| if row == at { [-1.0, 5.0, 6.0] } else { [row as f64, -0.25, 100.0] });
        assert!(matrix.cells.iter().copied().eq(expected), "{unusual}");
        assert_eq!(matrix.line(29_999), 30_001 + unusual.matches('\n').count());
        let ragged = run(&text.replace(unusual, "7 8")).and_then(|mut all| all.remove("bus").unwrap().known());
        assert_eq!(ragged.err().unwrap().line, at + 2);
    }
}

#[test]
fn a_list_of_names_is_read_alike_with_and_without_the_syntax_tree() {
    const PARTS: [&str; 13] = ["'a'", "' b''c '", "''", ";", "\n", ",", " ", "% '}\n", "...\n", "'", "1", "\"d\"", "}"];
    let mut plain_lists = 0;
    for code in 0..PARTS.len().pow(5) {
        let inside: String = (0..5).map(|place| PARTS[code / PARTS.len().pow(place) % PARTS.len()]).collect();
        let text = format!("{{{inside}}} rest");
        let [mut quick, mut general] = [&text; 2].map(|text| scanner::Scanner::new(text));
        let Some(names) = literal::plain_names(&mut quick) else {
            assert_eq!((quick.rest(), quick.line), (text.as_bytes(), 1));
            continue;
        };
        let list = general.nested(true, |scanner| literal::literal(scanner, b'}', expression::expression)).unwrap();
        let is_same = |(name, (_, cell)): (&String, &(usize, Expr))| matches!(cell, Expr::Text(text) if text == name);
        assert!(names.iter().zip(&list.expressions).all(is_same), "{text}");
        assert_eq!([list.cells.len(), list.expressions.len()], [names.len(); 2], "{text}");
        assert_eq!((quick.rest(), quick.line), (general.rest(), general.line), "{text}");
        plain_lists += usize::from(names.len() > 1);
    }
    assert!(plain_lists > 1000, "{plain_lists}");
}

#[test]
fn a_doubled_quote_stands_for_one() {
    let names = run("mpc.x = {'''a'; 'b''c'; 'd'''; ''''; ''};").unwrap().remove("x");
    assert!(matches!(names, Some(Value::Names(names)) if *names == ["'a", "b'c", "d'", "'", ""]));
}
