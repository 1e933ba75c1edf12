//! What expressions and statements mean.

use gpuhc::num_complex::Complex64;
use gpuhc::{PolySystem, polysystem};

use crate::{assert_close, residuals};

/// Checks the residuals of the equations in braces at `x = 3`, with `v = [2, 5, 7, 11]`.
macro_rules! at_three {
    ({ $($equations:tt)* } => $($expected:expr),*) => {{
        polysystem! {
            struct Case {
                unknowns { x }
                params { v: [Scalar; 4] }
                equations { $($equations)* }
            }
        }
        let params = CaseParams { v: [2.0, 5.0, 7.0, 11.0] };
        let found = residuals::<Case>(&CaseUnknowns { x: 3.0.into() }, &params);
        assert_close(&found, &[$(Complex64::from($expected)),*], 1e-14);
    }};
}

#[test]
fn powers_bind_as_in_mathematics() {
    at_three!({ -x^2; 2*x^2; (2*x)^2; x^2*2; x^2 + 1; 1 - x^2 } => -9.0, 18.0, 36.0, 18.0, 10.0, -8.0);
    at_three!({ x^2^3; (x^2)^3; x^2/2; 2^-2 * x; x * v[0]^2; -2^2 * x } => 6561.0, 729.0, 4.5, 0.75, 12.0, -12.0);
    at_three!({ let n = 2; x^(n + 1); for i in 1..3 { x^i + x^0; } x^(6/3) } => 27.0, 4.0, 10.0, 9.0);
}

#[test]
fn operators_associate_to_the_left() {
    at_three!({ x - 1 - 1; x / 2 / 3; x / 2 * 3; x*-2; x--1; +x==-1 } => 1.0, 0.5, 4.5, -6.0, 4.0, 4.0);
}

#[test]
fn literals() {
    at_three!({ 1/3 * x; 1e-3 * x; 1_000 * x; 2.0f64 * x; 2. * x; 0x10 * x } => 1.0, 0.003, 3000.0, 6.0, 6.0, 48.0);
    let i = Complex64::I;
    at_three!({ 2.5i * x; x / 1i; 1i^2 * x; x + 1e2i; x / (1 + 1i) } => 7.5 * i, -3.0 * i, -3.0, 3.0 + 100.0 * i, 1.5 - 1.5 * i);
}

#[test]
fn decimals_cancel_exactly() {
    polysystem! {
        struct Linear { unknowns { x } equations { (0.1 + 0.2) * x^2 + x == 0.3 * x^2; } }
    }
    assert_eq!(Linear::system().tables().terms.h.factors, 1);
}

#[test]
fn loops() {
    at_three!({ for i in 0..=1 { x * v[i]; } for i in [3, 0] { x * v[i] } } => 6.0, 15.0, 33.0, 6.0);
    at_three!({ for i in 0..3 { for j in i + 1..3 { x * v[i] == v[j]; } } } => 1.0, -1.0, 8.0);
    at_three!({ for (a, [b, _]) in [(x, [1, 0]), (x^2, [v[1], 0])] { a == b; } } => 2.0, 4.0);
    at_three!({ for e in v[2..] { x == e; } for _ in 2..1 { x; } } => -4.0, -8.0);
    at_three!({ for i in -1..2 { if i != 0 && i >= -1 { x == i; } else { x^2; } } } => 4.0, 9.0, 2.0);
}

#[test]
fn indices_use_integer_arithmetic() {
    at_three!({ for i in [0, 3] { x * v[(i + 1) % 4]; x * v[(i - 1) % 4]; } } => 15.0, 33.0, 6.0, 21.0);
    at_three!({ x * v[3 / 2]; x * v[3 / 2 * 2]; for i in 0..3 / 2 { x * (i as f64 + 3 / 2) } } => 15.0, 21.0, 4.5);
    at_three!({ for at in [(0, 1)] { [[1, x], [2, 3]][at]; } [[1, 2], [x, 3]][1, 0] } => 3.0, 3.0);
}

#[test]
fn sums_and_products() {
    at_three!({ sum(i in 0..4, v[i] * x^i); x + sum(i in 0..0, v[i]); product(e in v[..2], x - e) } => 377.0, 3.0, -2.0);
    at_three!({ sum(i in 0..2, [x, i * x]); sum(i in 0..3, j in 0..i, x) } => 6.0, 3.0, 9.0);
    at_three!({ sum((a, b) in [(1, 2), (3, 4)], { let c = a * b; c * x }) } => 42.0);
    at_three!({ let mut s = 0; for e in v { s += e; } s -= 1; s *= x; s = s + 1; s } => 73.0);
}

#[test]
fn bindings_are_lexical() {
    at_three!({ let a = x; let a = a * a; { let a = 0; } a; let x = x + 1; x } => 9.0, 4.0);
    at_three!({ let (a, b): (f64, Vector<2>) = (2, [x, 1]); let [c, _] = a * b; c } => 6.0);
    at_three!({ let a = 1; fn f(y) { a + y } let a = 10; f(x) * a } => 40.0);
    at_three!({ let det = det([[x, 1], [1, x]]); det; det([[x]]); let pair = (1, x); pair.1 } => 8.0, 3.0, 3.0);
}

#[test]
fn local_functions() {
    at_three!({ twice(x); fn twice(a: Scalar) -> Scalar { let b = a; a + b } } => 6.0);
    at_three!({ fn h(u: Vector<2>) -> Vector<3> { [u.x, u.y, x] } h([x^2, x^3]) == 0; } => 9.0, 27.0, 3.0);
    at_three!({ fn near(a, b) { a == b; a^2 == b; } near(x, 1); } => 2.0, 8.0);
    at_three!({ fn dot(a, b) { a - b } dot(x, 1) } => 2.0);
    at_three!({
        fn chebyshev(n: usize) {
            if n == 0 { 1 } else if n == 1 { x } else { 2 * x * chebyshev(n - 1) - chebyshev(n - 2) }
        }
        chebyshev(4);
    } => 577.0);
}

#[test]
fn a_matrix_equation_is_its_distinct_entries_row_by_row() {
    at_three!({ x * [[1, 2], [3, 4]] == [[0, 0], [0, 1]]; 0 == [x; 1] } => 3.0, 6.0, 9.0, 11.0, -3.0);
    at_three!({ x == x; (x + 1)^2 == x^2 + 2 * x + 1; x == 1; } => 2.0);
    polysystem! {
        struct Orthogonal {
            unknowns { r: Matrix<3, 3> }
            params { s: Matrix<3, 3> }
            equations { transpose(r) * r == identity(3); s * r == transpose(s * r); }
        }
    }
    assert_eq!(Orthogonal::system().equation_count(), 6 + 3);
}

#[test]
fn a_fragment_of_an_outer_macro_is_one_operand() {
    macro_rules! with {
        ($sum:expr, $negative:expr, $range:expr, $equation:expr, $pattern:pat, $ty:ty) => {
            at_three!({
                2 * $sum; x * $negative^2; for i in $range { x * v[i]; } $equation;
                let $pattern: $ty = (x, 2); a * b;
            } => 8.0, 12.0, 15.0, 8.0, 6.0)
        };
    }
    with!(x + 1, -2, 1..2, x ^ 2 == 1, (a, b), (Scalar, Scalar));
}
