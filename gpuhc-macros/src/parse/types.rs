//! The types of fields, and annotations on `let` and `fn`.

use proc_macro2::Ident;
use syn::parse::ParseStream;
use syn::{Result, Token, token};

use super::expression;
use super::tokens::{Depth, NUMBERS, finish, separated};
use crate::ast::{Expr, Kind, Operator, Type};
use crate::error::{Place, bail, nearest};
use crate::limits;

const TYPES: &str = "`Scalar`, `Vector<N>`, `Matrix<R, C>` and arrays `[X; N]`";

/// What follows a field's name.
pub fn of_field(input: ParseStream, depth: Depth) -> Result<Type> {
    if input.peek(token::Bracket) {
        bail!(input.span(), "an array is declared by its type, as in `x: [Scalar; 3]`");
    }
    match input.parse::<Option<Token![:]>>()? {
        Some(_) => parse(input, depth, false),
        None => Ok(Type::Scalar),
    }
}

/// A type after `:` or `->`, if there is one. It may also be a tuple, a reference or `_`.
pub fn annotation(input: ParseStream, present: bool, depth: Depth) -> Result<Type> {
    if present { parse(input, depth, true) } else { Ok(Type::Any) }
}

fn parse(input: ParseStream, depth: Depth, annotation: bool) -> Result<Type> {
    let (depth, span) = (depth.deeper(input)?, input.span());
    let inside;
    if annotation {
        input.parse::<Option<Token![&]>>()?;
        if input.parse::<Option<Token![_]>>()?.is_some() {
            return Ok(Type::Any);
        }
        if input.peek(token::Paren) {
            syn::parenthesized!(inside in input);
            return Ok(Type::Tuple(separated(&inside, |part| parse(part, depth, true))?));
        }
    }
    let ty = if input.peek(token::Bracket) {
        syn::bracketed!(inside in input);
        let item = parse(&inside, depth, annotation)?;
        if inside.parse::<Option<Token![;]>>()?.is_none() {
            bail!(span, "an array needs a length, as in `[{item}; 3]`");
        }
        let length = size(&inside, depth)?;
        finish(&inside, "`]`")?;
        Type::Array(item.into(), length)
    } else {
        named(input, depth, annotation)?
    };
    if ty.size() > limits::SCALARS {
        bail!(span, "`{ty}` has more scalars than the limit of {}", limits::SCALARS);
    }
    Ok(ty)
}

fn named(input: ParseStream, depth: Depth, annotation: bool) -> Result<Type> {
    let Some(name) = input.parse::<Option<Ident>>()? else {
        return Err(input.error(format!("expected a type; the types are {TYPES}")));
    };
    let text = name.to_string();
    if text == "Scalar" || annotation && NUMBERS.contains(&&*text) {
        return Ok(Type::Scalar);
    }
    if text != "Vector" && text != "Matrix" {
        match intended(&text) {
            Some(fix) => bail!(name.span(), "there is no type `{text}` here; write `{fix}`"),
            None => bail!(name.span(), "there is no type `{text}` here; the types are {TYPES}"),
        }
    }
    let mut sizes = Vec::new();
    if input.parse::<Option<Token![<]>>()?.is_some() {
        while sizes.is_empty() || input.parse::<Option<Token![,]>>()?.is_some() {
            sizes.push(size(input, depth)?);
        }
        input.parse::<Token![>]>()?;
    }
    match (&*text, &sizes[..]) {
        ("Vector", &[length]) => Ok(Type::Vector(length)),
        ("Matrix", &[rows, columns]) => Ok(Type::Matrix(rows, columns)),
        ("Vector", _) => bail!(name.span(), "a vector has one size, as in `Vector<3>`"),
        _ => bail!(name.span(), "a matrix has rows and columns, as in `Matrix<3, 4>`"),
    }
}

/// Our spelling of a type of Rust or nalgebra, or of a misspelt one.
fn intended(name: &str) -> Option<String> {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == 'x');
    let sizes = name.find(|c: char| c.is_ascii_digit()).map(|at| &name[at..]);
    let (rows, columns) = sizes.map_or(("R", "C"), |s| s.split_once('x').unwrap_or((s, s)));
    let kind = match stem {
        "f" | "T" | "Comple" | "Complex" => "Scalar",
        "Vec" | "Point" => "Vector",
        "Mat" => "Matrix",
        _ => nearest(stem, ["Scalar", "Vector", "Matrix"])?,
    };
    Some(match kind {
        "Vector" => format!("Vector<{}>", sizes.unwrap_or("N")),
        "Matrix" => format!("Matrix<{rows}, {columns}>"),
        _ => kind.into(),
    })
}

fn size(input: ParseStream, depth: Depth) -> Result<usize> {
    let expr = expression::sum(input, depth)?;
    match usize::try_from(whole(&expr)?) {
        Ok(size) if size > 0 => Ok(size),
        _ => bail!(expr.place, "a size must be at least 1"),
    }
}

/// The value of a size, which a `macro_rules!` may have written as `$n + 1`.
fn whole(expr: &Expr) -> Result<i64> {
    let invalid = |place: Place| place.error("a size must be a whole number, written out");
    match &expr.kind {
        Kind::Number(n) if n.is_real() && n.value().re.fract() == 0.0 => Ok(n.value().re as i64),
        Kind::Negate(operand) => Ok(whole(operand)?.saturating_neg()),
        Kind::Body(body) if body.statements.is_empty() => {
            whole(body.tail.as_ref().ok_or_else(|| invalid(expr.place))?)
        }
        Kind::Chain(first, rest) => rest.iter().try_fold(whole(first)?, |a, (operator, _, b)| {
            let value = match operator {
                Operator::Add => a.checked_add(whole(b)?),
                Operator::Subtract => a.checked_sub(whole(b)?),
                Operator::Multiply => a.checked_mul(whole(b)?),
                Operator::Divide => a.checked_div(whole(b)?),
                _ => None,
            };
            value.ok_or_else(|| invalid(expr.place))
        }),
        Kind::Name(name) => {
            bail!(expr.place, "a macro cannot look up `{}`; write the size as a number", name.text)
        }
        _ => Err(invalid(expr.place)),
    }
}
