//! What the names of a text stand for, and the equations read so far.

use gpuhc_algebra::{Expr, Function, Graph, Number, Symbols};
use rustc_hash::{FxHashMap, FxHashSet};

use super::token::{Kind, Token};
use super::value::Value;
use crate::system::lower::{MAX_EQUATIONS, MAX_SYMBOLS, MAX_UNKNOWNS, lower};
use crate::{Error, Result, System, sort};

/// The few points on which texts differ.
#[derive(Clone, Copy, Default)]
pub(super) struct Dialect {
    /// The names that are constants unless they are declared.
    pub constants: &'static [&'static str],
    /// A name may have a point in it, as in PHCpack.
    pub dotted: bool,
    /// It is a piece of a program: `=` assigns, and a comma is never a decimal mark.
    pub program: bool,
    /// It is Mathematica, whose products without `*` have one reading.
    pub wolfram: bool,
}

/// An unknown or a parameter.
#[derive(Clone)]
pub(super) struct Free {
    pub name: String,
    /// Its first appearance.
    pub token: Token,
    pub value: Expr,
}

#[derive(Clone)]
pub(super) struct Binding {
    pub token: Token,
    pub value: Value,
    /// The divisions that it took, which count wherever it is used.
    pub quotients: Vec<Expr>,
    pub is_free: bool,
    pub is_used: bool,
}

pub(super) struct Scope<'a> {
    pub source: &'a str,
    pub dialect: Dialect,
    pub graph: Graph,
    pub symbols: Symbols,
    pub unknowns: Vec<Free>,
    pub parameters: Vec<Free>,
    /// Whether the unknowns are declared, so that a new name is a mistake.
    pub declared: bool,
    pub warnings: Vec<String>,
    /// The divisions of the statement that is being read.
    pub quotients: Vec<Expr>,
    /// What must not depend on an unknown, with its place and the reason.
    pub fixed: Vec<(Token, Expr, &'static str)>,
    /// The transcendental constants so far.
    pub evaluations: usize,
    /// The names that somewhere have no bracket after them.
    bare: FxHashSet<&'a str>,
    equations: Vec<(Token, Expr)>,
    divisions: FxHashSet<Expr>,
    bindings: FxHashMap<String, Binding>,
    /// The first use of each of the dialect's constants.
    constants_used: Vec<Token>,
}

impl<'a> Scope<'a> {
    pub fn new(source: &'a str, tokens: &[Token], dialect: Dialect) -> Self {
        let is_bare = |&at: &usize| {
            let opens = |next: &Token| next.kind == Kind::Open && !next.starts_line;
            tokens[at].kind == Kind::Name && !tokens.get(at + 1).is_some_and(opens)
        };
        Self {
            source,
            dialect,
            graph: Graph::new(),
            symbols: Symbols::default(),
            unknowns: Vec::new(),
            parameters: Vec::new(),
            declared: false,
            warnings: Vec::new(),
            quotients: Vec::new(),
            fixed: Vec::new(),
            evaluations: 0,
            bare: (0..tokens.len()).filter(is_bare).map(|at| tokens[at].text(source)).collect(),
            equations: Vec::new(),
            divisions: FxHashSet::default(),
            bindings: FxHashMap::default(),
            constants_used: Vec::new(),
        }
    }

    pub fn equations(&self) -> usize {
        self.equations.len()
    }

    pub fn get(&self, name: &str) -> Option<&Binding> {
        self.bindings.get(name)
    }

    /// Whether `name` stands for a number somewhere, so that it is no function.
    pub fn is_quantity(&self, name: &str) -> bool {
        self.bare.contains(name)
            || self.get(name).is_some()
            || self.dialect.constants.contains(&name)
    }

    /// Gives `name` the `value` of the statement that was just read.
    pub fn define(&mut self, name: Token, value: Value) -> Result<()> {
        let mut quotients = std::mem::take(&mut self.quotients);
        sort::by(&mut quotients, Ord::cmp);
        quotients.dedup();
        if quotients.len() > MAX_UNKNOWNS {
            let cause = format!("this has more than the limit of {MAX_UNKNOWNS} divisors");
            return Err(name.limit(self.source, &cause));
        }
        let binding = Binding { token: name, value, quotients, is_free: false, is_used: false };
        self.bind(name.text(self.source), binding)
    }

    /// Lets a program give `name` another meaning. A symbol that is in use cannot have one.
    pub fn release(&mut self, name: Token) -> Result<()> {
        let text = name.text(self.source);
        if self.bindings.remove(text).is_some_and(|old| old.is_free && old.is_used) {
            let cause = "is in use as a symbol, so this may assign to it or be an equation; give \
                         it its value before it is used, or write `==`";
            return Err(self.about(name, cause));
        }
        self.unknowns.retain(|free| free.name != text);
        self.parameters.retain(|free| free.name != text);
        Ok(())
    }

    /// The definitions that nothing has used, in order.
    pub fn unused(&self) -> Vec<Binding> {
        let unused = self.bindings.values().filter(|binding| !binding.is_used && !binding.is_free);
        let mut unused: Vec<_> = unused.cloned().collect();
        sort::by_key(&mut unused, |binding| binding.token.offset());
        unused
    }

    pub fn add_unknown(&mut self, token: Token, name: &str) -> Result<()> {
        if self.unknowns.len() == MAX_UNKNOWNS {
            let cause = format!("this is past the limit of {MAX_UNKNOWNS} unknowns");
            return Err(token.limit(self.source, &cause));
        }
        self.free(token, name).map(|free| self.unknowns.push(free))
    }

    pub fn add_parameter(&mut self, token: Token, name: &str) -> Result<()> {
        self.free(token, name).map(|free| self.parameters.push(free))
    }

    /// Adds what the statement that was just read says.
    pub fn add_equations(&mut self, start: Token, value: &Value) -> Result<()> {
        self.divisions.extend(self.quotients.drain(..));
        for &equation in value.residuals() {
            if self.equations.len() == MAX_EQUATIONS {
                let cause = format!("this is past the limit of {MAX_EQUATIONS} equations");
                return Err(start.limit(self.source, &cause));
            }
            if equation != Expr::ZERO
                && self.graph.is_constant(equation)
                && self.warnings.is_empty()
            {
                let line = start.line(self.source);
                self.warnings
                    .push(format!("an equation on line {line} has no unknown, and never holds"));
            }
            self.equations.push((start, equation));
        }
        Ok(())
    }

    /// The value of a name in an expression, which may be the first sight of an unknown.
    pub fn resolve(&mut self, token: Token, name: &str) -> Result<Value> {
        if let Some(binding) = self.bindings.get_mut(name) {
            binding.is_used = true;
            self.quotients.extend(&binding.quotients);
            if self.quotients.len() > 4 * MAX_UNKNOWNS {
                sort::by(&mut self.quotients, Ord::cmp);
                self.quotients.dedup();
            }
            return Ok(binding.value.clone());
        }
        let qualified = name.rsplit_once('.').filter(|_| !self.dialect.dotted);
        let constant = match qualified {
            Some((_, last)) => {
                Some(last).filter(|last| self.dialect.program && ["pi", "I", "E"].contains(last))
            }
            None => Some(name).filter(|name| self.dialect.constants.contains(name)),
        };
        if let Some(number) = constant.and_then(constant_named) {
            let value = Value::Scalar(self.graph.constant(number));
            self.constants_used.push(token);
            let quotients = Vec::new();
            self.bind(name, Binding { token, value, quotients, is_free: false, is_used: true })?;
        } else if qualified.is_some() {
            return Err(self.about(token, "has a point in it; for a product, write `*`"));
        } else if ["nan", "inf", "infinity"].iter().any(|word| name.eq_ignore_ascii_case(word)) {
            return Err(self.about(token, "is not a finite number"));
        } else if self.declared {
            let cause = "is not a declared unknown or parameter, and has no value at this point";
            return Err(self.about(token, cause));
        } else {
            self.add_unknown(token, name)?;
        }
        self.resolve(token, name)
    }

    /// Leaves out the symbols that no equation has.
    pub fn drop_idle_symbols(&mut self, unknowns_too: bool) {
        let equations = self.equations.iter().map(|equation| &equation.1);
        let outputs: Vec<_> = equations.chain(&self.divisions).copied().collect();
        let needed = self.symbols.needed(&self.graph, &outputs);
        self.parameters.retain(|free| needed[free.value.index()]);
        self.unknowns.retain(|free| needed[free.value.index()] || !unknowns_too);
        self.fixed.retain(|fixed| needed[fixed.1.index()]);
    }

    /// Refuses an `i` or a `pi` which, as an unknown, would explain a surplus equation.
    pub fn check_constants(&self, fix: &str) -> Result<()> {
        let surplus = self.equations.len().saturating_sub(self.unknowns.len());
        if self.declared || !(1..=self.constants_used.len()).contains(&surplus) {
            return Ok(());
        }
        let counts = self.counts();
        let cause = format!("is read as a constant, which leaves {counts}. {fix}");
        Err(self.about(self.constants_used[0], &cause))
    }

    pub fn counts(&self) -> String {
        format!("{} equation(s) in {} unknown(s)", self.equations.len(), self.unknowns.len())
    }

    /// An error that begins with the token.
    pub fn about(&self, token: Token, cause: &str) -> Error {
        token.about(self.source, cause)
    }

    pub fn finish(self) -> Result<System> {
        let Self { source, graph, symbols, unknowns, parameters, equations, warnings, .. } = self;
        let (starts, equations): (Vec<Token>, Vec<Expr>) = equations.into_iter().unzip();
        let Some(first) = starts.first() else {
            return Err(Error::Invalid("the input has no equations".into()));
        };
        if unknowns.is_empty() {
            return Err(first.error(source, "the equations have no unknowns"));
        }
        let [(variables, x), (parameters, p)]: [(Vec<_>, Vec<_>); 2] = [unknowns, parameters]
            .map(|list| list.into_iter().map(|free| (free.name, free.value)).unzip());
        let depends = symbols.dependents(&graph, &x);
        if let Some((token, _, cause)) = self.fixed.iter().find(|fixed| depends[fixed.1.index()]) {
            return Err(token.error(source, *cause));
        }
        let arranged =
            symbols.arrange(graph, &equations, &Vec::from_iter(self.divisions), [&x, &p]);
        let mut system = lower(arranged, variables, parameters).map_err(|(index, cause)| {
            starts[index].limit(source, &format!("equation {}: {cause}", index + 1))
        })?;
        system.warnings = warnings;
        Ok(system)
    }

    fn free(&mut self, token: Token, name: &str) -> Result<Free> {
        if self.symbols.count() >= MAX_SYMBOLS {
            return Err(
                token.limit(self.source, &format!("this is past the limit of {MAX_SYMBOLS} names"))
            );
        }
        let input = self.symbols.free(&mut self.graph);
        let (value, quotients) = (Value::Scalar(input), Vec::new());
        self.bind(name, Binding { token, value, quotients, is_free: true, is_used: false })?;
        Ok(Free { name: name.into(), token, value: input })
    }

    fn bind(&mut self, name: &str, binding: Binding) -> Result<()> {
        let token = binding.token;
        match self.bindings.insert(name.into(), binding) {
            None => Ok(()),
            Some(_) => Err(self.about(token, "already has a meaning")),
        }
    }
}

fn constant_named(name: &str) -> Option<Number> {
    match name {
        "i" | "I" | "im" => Some(Number::I),
        "E" | "ℯ" => Function::Exp.exact(&Number::ONE),
        "Degree" => Number::pi().divide(&180.0.into()),
        _ => Some(Number::pi()),
    }
}
