//! Facts and terms in the syntax of While, with the names that the variables have at one place.

use whilec_ir::{Array, Body, Int};

use crate::checker::Side::Left;
use crate::checker::facts::{Fact, Predicate};
use crate::checker::state::{Slot, State, Variable};
use crate::checker::subject::Subject;
use crate::checker::terms::{Atom, AtomData, Function, Monomial, Summand, Symbol, Term, Terms};
use crate::search::algebra::abs;
use crate::search::inference::names::{Names, Time};

pub(super) struct Speller<'s> {
    pub(super) subject: &'s Subject<'s>,
    pub(super) state: &'s State,
    /// Whether this is about the return of the call that `state` enters.
    pub(super) is_exit: bool,
    pub(super) names: &'s Names,
    pub(super) terms: &'s Terms,
}

impl Speller<'_> {
    /// Each summand goes to the side on which it is positive, and a lone constant to the right.
    pub(super) fn fact(&self, Fact { term, predicate }: Fact) -> String {
        let (mut constant, summands) = self.terms.split(term);
        let with_sign = |is_negative| {
            summands
                .iter()
                .filter(move |it| it.1.is_negative() == is_negative)
                .map(|it| (it.0, abs(&it.1)))
        };
        let (mut high, mut low): (Vec<Summand>, Vec<Summand>) =
            (with_sign(false).collect(), with_sign(true).collect());
        let is_strict = predicate == Predicate::NonNegative && constant == Int::from(-1);
        let [mut relation, mirrored] = match predicate {
            Predicate::NonNegative if is_strict => [">", "<"],
            Predicate::NonNegative => [">=", "<="],
            Predicate::Zero => ["="; 2],
            Predicate::NonZero => ["!="; 2],
        };
        if is_strict {
            constant = Int::ZERO;
        }
        if high.is_empty()
            || !low.is_empty()
                && (low.len() < high.len()
                    || low.len() == high.len() && predicate == Predicate::NonNegative)
        {
            (high, low, relation, constant) = (low, high, mirrored, -&constant);
        }
        low.extend((!constant.is_zero()).then(|| (Monomial::ONE, -&constant)));
        format!("{} {relation} {}", self.sum(&high), self.sum(&low))
    }

    fn sum(&self, summands: &[Summand]) -> String {
        let mut summands = Vec::from_iter(summands);
        summands.sort_by_key(|it| (it.0 == Monomial::ONE, it.1.is_negative()));
        let mut text = String::new();
        for (monomial, multiple) in summands {
            text += match (text.is_empty(), multiple.is_negative()) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            let (size, factors) = (abs(multiple), self.terms.factors(*monomial));
            let coefficient = (size != Int::ONE || factors.is_empty()).then(|| size.to_string());
            let is_alone = coefficient.is_none() && factors.len() == 1;
            let factors = factors.iter().map(|&it| self.atom(it, is_alone));
            text += &coefficient.into_iter().chain(factors).collect::<Vec<_>>().join(" * ");
        }
        if text.is_empty() { "0".to_owned() } else { text }
    }

    /// `term`, in brackets unless it is a name or a number.
    fn operand(&self, term: Term) -> String {
        match (self.terms.as_atom(term), self.terms.as_constant(term)) {
            (Some(atom), _) => self.atom(atom, false),
            (_, Some(value)) if !value.is_negative() => value.to_string(),
            _ => format!("({})", self.sum(self.terms.summands(term))),
        }
    }

    /// A division needs brackets unless it `is_alone` in its product.
    fn atom(&self, atom: Atom, is_alone: bool) -> String {
        let (function, arguments) = match self.terms.data(atom) {
            &AtomData::Symbol(symbol) => return self.symbol(symbol),
            AtomData::Apply(function, arguments) => (function, &arguments[..]),
        };
        match (function, arguments) {
            (Function::Identity, &[inner]) => self.operand(inner),
            (Function::Select, &[cells, index]) => {
                format!("{}[{}]", self.operand(cells), self.sum(self.terms.summands(index)))
            }
            (Function::Quotient | Function::Remainder, &[a, b]) => {
                let sign = if *function == Function::Quotient { '/' } else { '%' };
                let division = format!("{} {sign} {}", self.operand(a), self.operand(b));
                if is_alone { division } else { format!("({division})") }
            }
            (Function::Factorial, &[a]) => {
                format!("factorial({})", self.sum(self.terms.summands(a)))
            }
            (Function::Start(name), _) => format!("old({name})"),
            _ => unreachable!("a guess has no other function"),
        }
    }

    fn symbol(&self, symbol: Symbol) -> String {
        let (variable, time) =
            self.names.of_symbol(symbol).expect("a guess speaks only of variables");
        let machine = &self.state.machines[Left];
        let outermost = machine.frames().next().expect("there is a frame");
        let frame = match (time, variable.caller) {
            (Time::OnEntry, _) => outermost,
            (_, Some(index)) => &machine.callers[index as usize],
            (_, None) => &machine.frame,
        };
        let (owner, symbols) =
            (variable.slot.owner(), self.subject.program().body(frame.body).symbols());
        let mut name = symbols.array_name(owner).to_string();
        let is_local = matches!(owner, Array::Local(_));
        if is_local && frame.body != machine.frame.body {
            name = format!("{}.{name}", body_name(frame.body, self.subject));
        }
        let is_old = time == Time::OnEntry
            && match self.is_exit {
                true => {
                    self.subject.footprint(frame.body).changes.contains(&variable.slot)
                        || self.is_result(variable)
                }
                false => self.state.get(variable).is_none_or(|it| it.newest() != symbol),
            };
        if !variable.slot.is_cells() && self.is_array(variable, frame.body) {
            name = format!("length({name})");
        }
        if is_old { format!("old({name})") } else { name }
    }

    fn is_result(&self, variable: Variable) -> bool {
        let code = self.subject.program().body(self.state.machines[Left].frame.body);
        code.observed().iter().any(|&it| Slot::of(it) == variable.slot)
    }

    fn is_array(&self, variable: Variable, body: Body) -> bool {
        let cells = Slot::cells(variable.slot.owner());
        match cells {
            Slot::Local(key) => self.subject.enter(body).locals.get(key).is_some(),
            Slot::Global(_) => self.subject.footprint(Body::Main).uses.contains(&cells),
        }
    }
}

pub(super) fn body_name<'p>(body: Body, subject: &Subject<'p>) -> &'p str {
    match body {
        Body::Main => "main",
        Body::Procedure(it) => subject.program().symbols().declarations().procedure_name(it),
    }
}
