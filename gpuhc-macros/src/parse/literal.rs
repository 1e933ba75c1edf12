//! Numbers, read from their digits so that `0.1` is a tenth and not the nearest `f64`.

use gpuhc_algebra::Number;
use proc_macro2::Span;
use syn::parse::ParseStream;
use syn::{Lit, Result};

use super::tokens::NUMBERS;
use crate::ast::{Expr, Kind};
use crate::error::bail;

pub fn number(input: ParseStream) -> Result<Expr> {
    let literal: Lit = input.parse()?;
    let span = literal.span();
    let value = match &literal {
        Lit::Int(int) => value(int.base10_digits(), int.suffix(), span)?,
        Lit::Float(float) => value(float.base10_digits(), float.suffix(), span)?,
        _ => bail!(span, "expected a number, such as `2`, `1e-3` or `2.5i`"),
    };
    Ok(Expr { kind: Kind::Number(value), place: span.into() })
}

fn value(digits: &str, suffix: &str, span: Span) -> Result<Number> {
    let Some(size) = Number::from_decimal(digits.trim_start_matches('-')) else {
        bail!(span, "this number is outside the range of 1e-280 to 1e280; rescale the equation");
    };
    let value = if digits.starts_with('-') { -size } else { size };
    match suffix {
        "" => Ok(value),
        "i" => Ok(value.turned()),
        _ if NUMBERS.contains(&suffix) => Ok(value),
        "j" | "I" | "im" => {
            bail!(span, "write `{digits}i` for an imaginary number, or `{digits} * {suffix}`")
        }
        _ => bail!(span, "a product needs its `*`: write `{digits} * {suffix}`"),
    }
}
