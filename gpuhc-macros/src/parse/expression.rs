//! Expressions, with the precedence of mathematics: `^` binds tighter than a sign, and from the
//! right.

use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::{Lit, Result, Token, token};

use super::literal;
use super::pattern::pattern;
use super::tokens::{Depth, NUMBERS, finish, separated};
use crate::ast::{Expr, Kind, Name, Operator};
use crate::error::{Place, bail};

/// The binary operators, from the loosest to the tightest.
const LEVELS: [&[(&str, Operator)]; 5] = {
    use Operator::*;
    [
        &[("||", Or)],
        &[("&&", And)],
        &[
            ("==", Equal),
            ("!=", Unequal),
            ("<=", LessOrEqual),
            (">=", GreaterOrEqual),
            ("<", Less),
            (">", Greater),
        ],
        &[("+", Add), ("-", Subtract)],
        &[("*", Multiply), ("/", Divide), ("%", Remainder)],
    ]
};
const COMPARISONS: usize = 2;
const SUMS: usize = 3;

pub fn parse(input: ParseStream, depth: Depth) -> Result<Expr> {
    let first = Place::from(input.span());
    let mut start = None;
    if !input.peek(Token![..]) || input.peek(token::Group) {
        let expr = chain(input, depth, 0)?;
        if !input.peek(Token![..]) {
            return Ok(expr);
        }
        start = Some(expr.into());
    }
    let inclusive = input.peek(Token![..=]);
    let dots = match inclusive {
        true => input.parse::<Token![..=]>()?.spans[2],
        false => input.parse::<Token![..]>()?.spans[1],
    };
    let open = input.is_empty() || input.peek(Token![,]) || input.peek(token::Brace);
    let end = if open { None } else { Some(Box::new(sum(input, depth)?)) };
    let place = first.to(end.as_ref().map_or(dots.into(), |end| end.place));
    Ok(Expr { kind: Kind::Range { start, end, inclusive }, place })
}

/// An expression that stops at `>`.
pub fn sum(input: ParseStream, depth: Depth) -> Result<Expr> {
    chain(input, depth, SUMS)
}

fn chain(input: ParseStream, depth: Depth, level: usize) -> Result<Expr> {
    let Some(operators) = LEVELS.get(level) else { return signed(input, depth) };
    let first = chain(input, depth, level + 1)?;
    let (mut place, mut rest) = (first.place, Vec::new());
    while let Some((operator, span)) = operator(input, operators)? {
        if level == COMPARISONS && !rest.is_empty() {
            bail!(span, "comparisons do not chain; write `a == b; b == c;`");
        }
        let operand = chain(input, depth, level + 1)?;
        place = place.to(operand.place);
        rest.push((operator, span, operand));
    }
    Ok(if rest.is_empty() { first } else { Expr { kind: Kind::Chain(first.into(), rest), place } })
}

fn operator(input: ParseStream, choices: &[(&str, Operator)]) -> Result<Option<(Operator, Span)>> {
    let Some((first, after)) = input.cursor().punct() else { return Ok(None) };
    let mut text = String::from(first.as_char());
    let second = after.punct().filter(|_| first.spacing() == Spacing::Joint);
    if let Some((second, _)) = second {
        if (first.as_char(), second.as_char()) == ('*', '*') {
            bail!(
                Place::from(first.span()).to(second.span()),
                "a power is written `^`, as in `x^2`"
            );
        }
        // In `a*-b` the second mark is a sign, and in `a*&b` a borrow.
        if second.as_char() == '=' || "&|".contains(first.as_char()) {
            text.push(second.as_char());
        }
    }
    let Some(&(_, operator)) = choices.iter().find(|choice| choice.0 == text) else {
        return Ok(None);
    };
    for _ in text.chars() {
        input.parse::<TokenTree>()?;
    }
    Ok(Some((operator, first.span())))
}

fn signed(input: ParseStream, depth: Depth) -> Result<Expr> {
    let depth = depth.deeper(input)?;
    // A fragment from a `macro_rules!` is one operand, though `peek` sees the sign inside it.
    if !input.peek(token::Group) {
        if let Some(minus) = input.parse::<Option<Token![-]>>()? {
            let operand = signed(input, depth)?;
            let place = Place::from(minus.span).to(operand.place);
            return Ok(Expr { kind: Kind::Negate(operand.into()), place });
        }
        if input.peek(Token![+]) || input.peek(Token![&]) {
            input.parse::<TokenTree>()?;
            return signed(input, depth);
        }
    }
    let base = postfix(input, depth)?;
    if input.parse::<Option<Token![^]>>()?.is_none() {
        return Ok(base);
    }
    let exponent = signed(input, depth)?;
    let place = base.place.to(exponent.place);
    Ok(Expr { kind: Kind::Power(base.into(), exponent.into()), place })
}

fn postfix(input: ParseStream, mut depth: Depth) -> Result<Expr> {
    let mut expr = primary(input, depth)?;
    loop {
        let first = expr.place;
        if input.peek(token::Bracket) {
            let inside;
            let span = syn::bracketed!(inside in input).span.join();
            let index = tuple(&inside, depth, span)?;
            expr = Expr { kind: Kind::Index(expr.into(), index.into()), place: first.to(span) };
        } else if input.peek(Token![.]) && !input.peek(Token![..]) {
            input.parse::<Token![.]>()?;
            expr = member(input, depth, expr)?;
        } else if input.parse::<Option<Token![as]>>()?.is_some() {
            let ty: Ident = input.parse()?;
            if !NUMBERS.iter().any(|number| ty == number) {
                bail!(ty.span(), "no cast is needed: every number is a scalar");
            }
        } else {
            return Ok(expr);
        }
        depth = depth.deeper(input)?;
    }
}

fn member(input: ParseStream, depth: Depth, receiver: Expr) -> Result<Expr> {
    let name = match input.parse::<Option<syn::LitInt>>()? {
        Some(position) => Name { text: position.base10_digits().into(), span: position.span() },
        None => Name::from(&input.parse()?),
    };
    if input.peek(token::Paren) {
        let inside;
        let place = receiver.place.to(syn::parenthesized!(inside in input).span.join());
        let mut arguments = separated(&inside, |argument| parse(argument, depth))?;
        arguments.insert(0, receiver);
        return Ok(Expr { kind: Kind::Call(name, arguments), place });
    }
    let place = receiver.place.to(name.span);
    Ok(Expr { kind: Kind::Member(receiver.into(), name), place })
}

pub fn primary(input: ParseStream, depth: Depth) -> Result<Expr> {
    let span = input.span();
    let inside;
    let kind = if input.cursor().group(Delimiter::None).is_some() {
        let TokenTree::Group(fragment) = input.parse()? else { bail!(span, "expected a value") };
        let mut parenthesised = Group::new(Delimiter::Parenthesis, fragment.stream());
        parenthesised.set_span(span);
        let parser = |input: ParseStream| primary(input, depth);
        return parser.parse2(TokenTree::from(parenthesised).into());
    } else if input.peek(Lit) {
        return literal::number(input);
    } else if input.peek(syn::Ident) {
        return named(input, depth);
    } else if input.peek(token::Paren) {
        syn::parenthesized!(inside in input);
        tuple(&inside, depth, span)?.kind
    } else if input.peek(token::Bracket) {
        syn::bracketed!(inside in input);
        array(&inside, depth)?
    } else if input.peek(token::Brace) {
        Kind::Body((depth.braced)(input, depth)?.0)
    } else if input.parse::<Option<Token![if]>>()?.is_some() {
        let condition = parse(input, depth)?;
        let (body, _) = (depth.braced)(input, depth)?;
        let otherwise = match input.parse::<Option<Token![else]>>()? {
            Some(_) => Some(primary(input, depth.deeper(input)?)?.into()),
            None => None,
        };
        Kind::If(condition.into(), body, otherwise)
    } else if input.peek(Token![|]) {
        bail!(
            span,
            "there are no closures here; write `fn name(a) {{ .. }}`, or `sum(i in 0..n, ..)`"
        );
    } else if input.peek(Token![return]) {
        bail!(span, "leave out `return` and its `;`: the value of a `fn` is its last expression");
    } else {
        return Err(input.error("expected a value"));
    };
    Ok(Expr { kind, place: span.into() })
}

/// `a, b`, or `a` alone, which is no tuple.
fn tuple(input: ParseStream, depth: Depth, span: Span) -> Result<Expr> {
    let mut parts = separated(input, |part| parse(part, depth))?;
    match parts.len() {
        0 => bail!(span, "expected a value between these brackets"),
        1 => Ok(parts.remove(0)),
        _ => Ok(Expr { kind: Kind::Tuple(parts), place: span.into() }),
    }
}

fn array(input: ParseStream, depth: Depth) -> Result<Kind> {
    let mut items = Vec::new();
    while !input.is_empty() {
        let item = parse(input, depth)?;
        if let Some(semicolon) = input.parse::<Option<Token![;]>>()? {
            let count = parse(input, depth)?;
            if !(items.is_empty() && input.is_empty()) {
                bail!(semicolon.span, "a matrix is a list of rows, as in `[[a, b], [c, d]]`");
            }
            return Ok(Kind::Repeat(item.into(), count.into()));
        }
        items.push(item);
        if input.parse::<Option<Token![,]>>()?.is_none() {
            finish(input, "`,`")?;
        }
    }
    Ok(Kind::Array(items))
}

fn named(input: ParseStream, depth: Depth) -> Result<Expr> {
    let name = Name::from(&input.parse()?);
    let first = Place::from(name.span);
    if input.peek(Token![::]) || input.peek(Token![!]) && !input.peek(Token![!=]) {
        bail!(
            first,
            "equations cannot use Rust items; write a number or `[a, b, c]`, or add a parameter"
        );
    }
    if !input.peek(token::Paren) {
        return Ok(Expr { kind: Kind::Name(name), place: first });
    }
    let inside;
    let place = first.to(syn::parenthesized!(inside in input).span.join());
    let operator = match &*name.text {
        "sum" if inside.peek2(Token![in]) => Operator::Add,
        "product" if inside.peek2(Token![in]) => Operator::Multiply,
        _ => {
            let arguments = separated(&inside, |argument| parse(argument, depth))?;
            return Ok(Expr { kind: Kind::Call(name, arguments), place });
        }
    };
    fold(&inside, depth, operator, place)
}

/// `i in items, term`, where the term may begin with further `j in items,`.
fn fold(input: ParseStream, depth: Depth, operator: Operator, place: Place) -> Result<Expr> {
    let pattern = pattern(input, depth)?;
    input.parse::<Token![in]>()?;
    let items = parse(input, depth)?.into();
    if input.parse::<Option<Token![,]>>()?.is_none() {
        return Err(input.error("expected `,` and a term, as in `sum(i in 0..3, v[i]^2)`"));
    }
    let term = match input.peek2(Token![in]) {
        true => fold(input, depth.deeper(input)?, operator, place)?.into(),
        false => parse(input, depth)?.into(),
    };
    input.parse::<Option<Token![,]>>()?;
    finish(input, "`)`")?;
    Ok(Expr { kind: Kind::Fold { operator, pattern, items, term }, place })
}
