//! From a graph that was built at run time to a [`System`], within the stated limits.

use gpuhc_algebra::{Expr, Graph, Limits, Tables};

use crate::System;

pub(crate) const MAX_UNKNOWNS: usize = 256;
pub(crate) const MAX_EQUATIONS: usize = 1024;
/// Distinct sums and products, as written.
pub(crate) const MAX_OPERATIONS: usize = 1_000_000;
/// Every term of the tables is padded to the highest degree, so their size is a product.
const MAX_TABLE_ENTRIES: usize = 32_000_000;

/// An error is the index of an equation, and the limit that it passes.
pub(crate) fn lower(
    mut graph: Graph,
    equations: &[Expr],
    unknowns: Vec<String>,
    parameters: Vec<String>,
) -> Result<System, (usize, String)> {
    if equations.len() > MAX_EQUATIONS {
        return Err((MAX_EQUATIONS, format!("it is past the limit of {MAX_EQUATIONS} equations")));
    }
    let limits = Limits { table: MAX_TABLE_ENTRIES, ..Limits::default() };
    let tables = Tables::lower(&mut graph, equations, unknowns.len(), parameters.len(), limits);
    let tables = tables.map_err(|(index, error)| (index, error.to_string()))?;
    let names = |names: Vec<String>| names.into_iter().map(Into::into).collect();
    Ok(System::from_tables(names(unknowns), names(parameters), tables))
}
