//! Equations as people type them: one a line, or with `;` or `,` between them.

use super::expression::{equation, is_decimal_comma};
use super::scope::Scope;
use super::token::{Kind, Token};
use crate::{Result, System};

const CONSTANTS: &[&str] = &["i", "I", "pi", "Pi", "π"];
const DECLARATIONS: &[&str] = &["variables", "variable", "vars", "var", "@var", "unknowns"];

/// How a statement is parted from the one before.
#[derive(Clone, Copy, PartialEq)]
enum Break {
    /// By `;` or `,`, or it is the first.
    Written,
    /// By the end of a line that nothing can continue.
    Line,
    /// By the end of a line, before a sign: this may as well be more terms of the same equation.
    Doubtful,
}

pub(super) fn parse(source: &str, tokens: &[Token]) -> Result<System> {
    let mut scope = Scope::new(source, CONSTANTS);
    let tokens = without_list_brackets(source, declarations(&mut scope, tokens)?);
    let mut doubtful = None;
    for (parted, statement) in statements(tokens) {
        if is_declaration(source, statement) {
            return Err(scope.about(statement[0], "must come before the equations"));
        }
        let value = equation(&mut scope, statement)?;
        scope.add_equation(statement[0], value)?;
        if parted == Break::Doubtful {
            doubtful.get_or_insert(statement[0]);
            if scope.graph.as_constant(value).is_some() {
                return Err(continuation(&scope, statement[0]));
            }
        }
    }
    // Without a surplus, joining lines would leave too few equations: there is one reading.
    if let Some(sign) = doubtful.filter(|_| scope.equations() > scope.unknowns.len()) {
        return Err(continuation(&scope, sign));
    }
    scope.check_constants("Say which is meant with a first line such as `variables x, y`")?;
    check_unknowns(&scope, tokens)?;
    if let Some((name, product)) = run_together(&scope) {
        let (name, line) = (name.quoted(source), name.line(source));
        scope
            .warnings
            .push(format!("{name} on line {line} is read as one unknown, not as `{product}`"));
    }
    scope.finish()
}

fn continuation(scope: &Scope, sign: Token) -> crate::Error {
    let cause = "may begin an equation or continue the one above; end every equation with `;`";
    scope.about(sign, cause)
}

fn is_declaration(source: &str, tokens: &[Token]) -> bool {
    matches!(tokens, [keyword, next, ..]
        if matches!(next.kind, Kind::Name | Kind::Colon) && !next.starts_line
            && DECLARATIONS.iter().any(|word| keyword.text(source).eq_ignore_ascii_case(word)))
}

/// Reads the lines such as `variables x, y` at the top, and gives the tokens after them.
fn declarations<'t>(scope: &mut Scope, mut tokens: &'t [Token]) -> Result<&'t [Token]> {
    while is_declaration(scope.source, tokens) {
        let ends = |pair: &[Token]| {
            pair[1].kind == Kind::Semicolon || (pair[1].starts_line && pair[0].kind != Kind::Comma)
        };
        let end = tokens.windows(2).position(ends).map_or(tokens.len(), |at| at + 1);
        let first = 1 + usize::from(tokens[1].kind == Kind::Colon);
        for name in scope.names(tokens[0], &tokens[first..end])? {
            scope.add_unknown(name)?;
        }
        scope.declared = true;
        let semicolon = tokens.get(end).is_some_and(|token| token.kind == Kind::Semicolon);
        tokens = &tokens[end + usize::from(semicolon)..];
    }
    Ok(tokens)
}

/// The depth of brackets after each token.
fn depths(tokens: &[Token]) -> impl Iterator<Item = i32> {
    tokens.iter().scan(0, |depth, token| {
        *depth += i32::from(token.kind == Kind::Open) - i32::from(token.kind == Kind::Close);
        Some(*depth)
    })
}

/// The inside of `[f, g]` or `{f, g}`, as other programs print a system.
fn without_list_brackets<'t>(source: &str, tokens: &'t [Token]) -> &'t [Token] {
    let end = tokens.iter().rposition(|token| token.kind != Kind::Semicolon).map_or(0, |at| at + 1);
    match &tokens[..end] {
        [open, inside @ .., close]
            if matches!((open.text(source), close.text(source)), ("[", "]") | ("{", "}"))
                && depths(inside).all(|depth| depth >= 0) =>
        {
            inside
        }
        _ => tokens,
    }
}

fn statements(tokens: &[Token]) -> Vec<(Break, &[Token])> {
    use Kind::*;
    let mut pieces = Vec::new();
    let (mut start, mut parted, mut depth, mut terminated) = (0, Break::Written, 0, false);
    for ((at, token), depth_after) in tokens.iter().enumerate().zip(depths(tokens)) {
        let separates = token.kind == Semicolon
            || (token.kind == Comma && depth <= 0 && !is_decimal_comma(tokens, at));
        if separates {
            pieces.push((parted, start..at));
            terminated |= tokens.get(at + 1).is_none_or(|next| next.starts_line);
            (start, parted) = (at + 1, Break::Written);
        } else if token.starts_line
            && depth <= 0
            && at > start
            && matches!(tokens[at - 1].kind, Number | Imaginary | Name | Close | Superscript)
            && matches!(token.kind, Number | Imaginary | Name | Open | Plus | Minus)
        {
            pieces.push((parted, start..at));
            let signed = matches!(token.kind, Plus | Minus);
            (start, parted) = (at, if signed { Break::Doubtful } else { Break::Line });
        }
        depth = depth_after;
    }
    pieces.push((parted, start..tokens.len()));
    pieces.retain(|(_, range)| !range.is_empty());

    // An equation has one `=`, so a second one begins another.
    let mut has_equals = false;
    for (parted, range) in &mut pieces {
        let equals = tokens[range.clone()].iter().any(|token| token.kind == Equals);
        if *parted == Break::Doubtful && has_equals && equals {
            *parted = Break::Line;
        }
        has_equals = equals || (has_equals && *parted == Break::Doubtful);
    }
    // Where the author ends equations with `;` and never with a line, lines mean nothing.
    if terminated && pieces.iter().all(|piece| piece.0 != Break::Line) {
        pieces.dedup_by(|next, before| {
            let joined = next.0 == Break::Doubtful;
            before.1.end = if joined { next.1.end } else { before.1.end };
            joined
        });
    }
    pieces.into_iter().map(|(parted, range)| (parted, &tokens[range])).collect()
}

/// An undeclared name such as `xy`, whose letters are unknowns too, and their product.
fn run_together(scope: &Scope) -> Option<(Token, String)> {
    let texts = || scope.unknowns.iter().map(|name| name.text(scope.source));
    let product = |(&name, text): (&Token, &str)| {
        let letters: Vec<_> = text.chars().take(9).map(String::from).collect();
        let known = letters.iter().all(|letter| texts().any(|other| other == letter));
        (known && (2..9).contains(&letters.len())).then(|| (name, letters.join("*")))
    };
    scope.unknowns.iter().zip(texts()).find_map(product).filter(|_| !scope.declared)
}

/// Where there are too few equations, names an unknown that was likely meant as something else.
fn check_unknowns(scope: &Scope, tokens: &[Token]) -> Result<()> {
    let missing = scope.unknowns.len().saturating_sub(scope.equations());
    if scope.declared || missing == 0 {
        return Ok(());
    }
    let (source, counts) = (scope.source, scope.counts());
    let refuse = |name, fix: &str| {
        let cause = format!("is read as an unknown, which leaves {counts}: underdetermined. {fix}");
        Err(scope.about(name, &cause))
    };
    if let Some((name, product)) = run_together(scope) {
        return refuse(name, &format!("For a product, write `{product}`"));
    }
    for &name in scope.unknowns.iter().filter(|_| missing == 1) {
        match name.text(source) {
            "e" | "E" => return refuse(name, "For Euler's number, write its digits"),
            "j" | "im" => return refuse(name, "For the imaginary unit, write `i`"),
            _ => {}
        }
    }
    let statements = statements(tokens);
    let is_label = |statement: &[Token]| {
        matches!(statement, [name, equals, ..] if equals.kind == Kind::Equals
            && name.kind == Kind::Name && name.text(source).starts_with(['f', 'F', 'g', 'p']))
    };
    if missing == statements.len() && statements.iter().all(|(_, statement)| is_label(statement)) {
        return refuse(statements[0].1[0], "If it only labels a polynomial, leave it and `=` out");
    }
    Ok(())
}
