//! Statements.

use proc_macro2::{Ident, TokenTree};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Attribute, Result, Token, token};

use super::pattern::pattern;
use super::tokens::{Depth, separated, unexpected};
use super::{expression, types};
use crate::ast::{Binder, Body, Expr, Function, Kind, Name, Operator, Statement};
use crate::cfg;
use crate::error::bail;

/// That of a section of a block.
pub const TOP: Depth = Depth { level: 0, braced };

/// Statements, to the end of `input`.
pub fn body(input: ParseStream, depth: Depth) -> Result<Body> {
    let mut body = Body::default();
    while !input.is_empty() {
        if input.parse::<Option<Token![;]>>()?.is_some() {
            continue;
        }
        let enabled = cfg::holds(&mut input.call(Attribute::parse_outer)?);
        match statement(input, depth)? {
            _ if !enabled => {}
            Statement::Equation(tail) if input.is_empty() => body.tail = Some(tail.into()),
            statement => body.statements.push(statement),
        }
    }
    Ok(body)
}

/// `{ statements }`, and the span of the braces.
fn braced(input: ParseStream, depth: Depth) -> Result<(Body, proc_macro2::Span)> {
    if !input.peek(token::Brace) {
        return Err(unexpected(input, "`{`"));
    }
    let inside;
    let braces = syn::braced!(inside in input);
    Ok((body(&inside, depth.deeper(&inside)?)?, braces.span.join()))
}

fn statement(input: ParseStream, depth: Depth) -> Result<Statement> {
    if input.peek(Token![fn]) {
        return Ok(Statement::Function(function(input, depth)?));
    }
    if input.parse::<Option<Token![for]>>()?.is_some() {
        let pattern = pattern(input, depth)?;
        input.parse::<Token![in]>()?;
        let items = expression::parse(input, depth)?;
        return Ok(Statement::For(pattern, items, braced(input, depth)?.0));
    }
    if input.peek(Token![if]) || input.peek(token::Brace) {
        let expr = expression::primary(input, depth)?;
        // In `if c { x } else { y } - 1;`, the `- 1` would be read as an equation of its own.
        let has_value =
            matches!(&expr.kind, Kind::If(_, body, _) | Kind::Body(body) if body.tail.is_some());
        if has_value
            && input.cursor().punct().is_some_and(|(next, _)| !";#".contains(next.as_char()))
        {
            bail!(expr.place, "put this in parentheses to calculate with it");
        }
        return Ok(Statement::Equation(expr));
    }
    let statement = if input.peek(Token![let]) || input.peek(Token![const]) {
        input.call(Ident::parse_any)?;
        let binder = binder(input, depth)?;
        if input.peek(Token![==]) {
            let equal: Token![==] = input.parse()?;
            return Err(syn::Error::new_spanned(equal, "`let` takes a single `=`"));
        }
        input.parse::<Token![=]>()?;
        Statement::Let(binder, expression::parse(input, depth)?)
    } else {
        equation_or_assignment(input, depth)?
    };
    if !input.is_empty() && !input.peek(Token![;]) {
        return Err(unexpected(input, "`;`"));
    }
    Ok(statement)
}

fn equation_or_assignment(input: ParseStream, depth: Depth) -> Result<Statement> {
    let left = expression::parse(input, depth)?;
    let span = input.span();
    let operator = match () {
        () if input.peek(Token![=]) => None,
        () if input.peek(Token![+=]) => Some(Operator::Add),
        () if input.peek(Token![-=]) => Some(Operator::Subtract),
        () if input.peek(Token![*=]) => Some(Operator::Multiply),
        () => return Ok(Statement::Equation(left)),
    };
    if operator.is_some() {
        input.parse::<TokenTree>()?;
    }
    input.parse::<Token![=]>()?;
    Ok(Statement::Assign(left, operator, span, expression::parse(input, depth)?))
}

pub fn function(input: ParseStream, depth: Depth) -> Result<Function> {
    input.parse::<Token![fn]>()?;
    let name = Name::from(&input.parse()?);
    if input.peek(Token![<]) {
        bail!(input.span(), "a `fn` here has no generics; leave its types out to accept any size");
    }
    let inside;
    syn::parenthesized!(inside in input);
    let inputs = separated(&inside, |input| binder(input, depth))?;
    let output = types::annotation(input, input.parse::<Option<Token![->]>>()?.is_some(), depth)?;
    let body = if input.parse::<Option<Token![=]>>()?.is_some() {
        expression::parse(input, depth)?
    } else {
        let (body, span) = braced(input, depth)?;
        let place = body.tail.as_ref().map_or(span.into(), |tail| tail.place);
        Expr { kind: Kind::Body(body), place }
    };
    Ok(Function { name, inputs, output, body })
}

fn binder(input: ParseStream, depth: Depth) -> Result<Binder> {
    let pattern = pattern(input, depth)?;
    let ty = types::annotation(input, input.parse::<Option<Token![:]>>()?.is_some(), depth)?;
    Ok(Binder { pattern, ty })
}
