//! The items that a block yields. Warnings are denied, so compiling is half of each test.

use gpuhc::nalgebra::{Matrix2x3, Vector2};
use gpuhc::num_complex::Complex64;
use gpuhc::{Parameters, PolySystem, Variables, polysystem};

polysystem! {
    /// A field of each type.
    #[derive(Debug, Default)]
    pub(crate) struct Mixed {
        unknowns {
            /// A documented field.
            s: Scalar,
            M: Matrix<2, 3>,
            r#in: [[Vector<2>; 1]; 2],
        }
        params { a, m: Matrix<2, 3> }
        equations { s == a; M == m; r#in[0][0] == [1, 2]; r#in[1][0] == 0; }
    }

    // Clippy would object to this constant in the tables.
    struct NeverUsed { equations { x == 3.141592653589793 } unknowns { x } params {} }
}

#[test]
fn scalars_are_named_and_ordered_row_by_row() {
    let names: Vec<_> = Mixed::system().variables().collect();
    assert_eq!(names[..5], ["s", "M[(0, 0)]", "M[(0, 1)]", "M[(0, 2)]", "M[(1, 0)]"]);
    assert_eq!(names[7..], ["in[0][0][0]", "in[0][0][1]", "in[1][0][0]", "in[1][0][1]"]);

    let scalars: Vec<f64> = (0..11).map(f64::from).collect();
    let m = Matrix2x3::new(1.0, 2.0, 3.0, 4.0, 5.0, 6.0);
    let root: MixedUnknowns =
        MixedUnknowns { s: 0.0, M: m, r#in: [[Vector2::new(7.0, 8.0)], [Vector2::new(9.0, 10.0)]] };
    assert_eq!(Mixed::unknowns(&scalars), root);
    assert_eq!(Mixed::scalars(&root), scalars);

    let mut flat = Vec::new();
    MixedParams { m, ..Default::default() }.append_to(&mut flat);
    assert_eq!(flat, scalars[..7].iter().map(Complex64::from).collect::<Vec<_>>());
    assert_eq!(Mixed::system().parameters().nth(2), Some("m[(0, 1)]"));
}

#[test]
fn a_block_without_params_needs_no_type_annotation() {
    polysystem!(struct Alone { unknowns { x } equations { x^2 == 2; } });
    let mut flat = Vec::new();
    AloneParams {}.append_to(&mut flat);
    AloneParams::default().append_to(&mut flat);
    assert!(flat.is_empty());
}

#[test]
fn cfg_selects_blocks_fields_and_statements() {
    polysystem! {
        #[cfg(not(test))]
        struct Chosen { unknowns { x } equations { sin(x) } }

        #[cfg(test)]
        struct Chosen {
            unknowns { x, #[cfg(not(test))] y, #[cfg(any(test, unix))] z }
            equations {
                x == 1;
                #[cfg(not(test))]
                y == 1;
                #[cfg(test)]
                for _ in 0..1 { z == 1; }
            }
        }
    }
    assert_eq!(Chosen::system().variables().collect::<Vec<_>>(), ["x", "z"]);
    assert_eq!(Chosen::unknowns(&[1.0, 2.0]), ChosenUnknowns { x: 1.0, z: 2.0 });
}

#[test]
fn an_outer_macro_can_write_any_part() {
    macro_rules! cyclic {
        ($(#[$meta:meta])* $visibility:vis $name:ident, $n:expr, $ty:ty) => {
            polysystem! {
                $(#[$meta])*
                $visibility struct $name {
                    unknowns { x: [Scalar; $n], spare: Vector<{ $n - 1 }> }
                    params { p: $ty }
                    equations {
                        for k in 1..$n { sum(i in 0..$n, product(j in i..i + k, x[j % $n])); }
                        product(x) == p[0];
                        spare == 0;
                    }
                }
            }
        };
    }
    cyclic!(
        #[doc = "Cyclic 5-roots."]
        #[cfg(test)]
        Five,
        2 + 3,
        Vector<1>
    );
    cyclic!(pub Three, 3, [Scalar; 1]);
    assert_eq!((Five::system().equation_count(), Three::system().equation_count()), (9, 5));
}

#[no_implicit_prelude]
#[allow(dead_code, non_camel_case_types)]
mod shadowed {
    struct Result;
    struct Vec;
    struct Cow;
    struct System;
    struct f64;
    struct scalars;
    mod core {}
    mod std {}
    mod nalgebra {}

    ::gpuhc::polysystem! {
        pub struct T { unknowns { T: Vector<1> } params { Vec } equations { T == Vec; } }
        pub struct Tables { unknowns { x } equations { x; } }
    }
}

#[test]
fn the_expansion_relies_on_no_name_in_scope() {
    assert_eq!(shadowed::T::system().parameters().collect::<Vec<_>>(), ["Vec"]);
    assert_eq!(shadowed::Tables::system().equation_count(), 1);
}
