//! The algebra under gpuhc: equations go in as a [`Graph`], and come out
//! as [`Tables`]. The macro runs this at compile time, and the text readers at run time.
//!
//! This crate is internal. Depend on `gpuhc`, whose interface is stable.

mod derivative;
mod double_double;
mod expand;
mod generic;
mod graph;
mod horner;
mod number;
mod polynomial;
mod tables;
mod tape;
mod terms;

pub use double_double::{DoubleDouble, Word};
pub use expand::{ExpansionError, Limits, expand};
pub use generic::generic;
pub use graph::{Expr, Graph, Op};
pub use horner::horner;
pub use number::Number;
pub use polynomial::{Coefficient, Monomial, Polynomial, degree};
pub use tables::{Shape, Tables};
pub use tape::{Ring, Tape};
pub use terms::{TermTable, TermTables};
