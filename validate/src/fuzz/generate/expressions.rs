//! Numbers, arithmetic and tests.

use super::{COUNTERS, Generator};

pub(super) const RELATIONS: [&str; 6] = ["<", "<=", ">", ">=", "=", "!="];

/// Sums and products of these leave 32 and 64 bits, and differences and quotients come back.
const EDGES: [&str; 10] = [
    "1073741824",
    "2147483647",
    "(-2147483648)",
    "4294967296",
    "3037000500",
    "4611686018427387904",
    "9223372036854775807",
    "9223372036854775808",
    "(-9223372036854775808)",
    "18446744073709551616",
];

/// Laws of algebra over `P`, `Q` and the numbers `M` and `N`, and things that only look like laws.
const ALGEBRA: [&str; 30] = [
    "P + Q - Q",
    "P - Q + Q",
    "P - (P - Q)",
    "P + M + N",
    "P + M - (Q + N)",
    "M - (N - P)",
    "P * M * N",
    "P * M + P * N",
    "(P + M) * N - P * N",
    "P * Q - Q * P",
    "(P + Q) * (P - Q)",
    "P + P",
    "P - P",
    "-(-P)",
    "P * 0",
    "1 * P + 0",
    "0 - P * (-1)",
    "P / 1",
    "P / (-1)",
    "P % 1",
    "P * 2 / 2",
    "P / 2 * 2",
    "P * 6 / 3",
    "P * 6 % 3",
    "P / 2 / 3",
    "P % 6 % 3",
    "P % 3 % 5",
    "(P + 3) % 3",
    "P - P / 3 * 3",
    "P - 4 * (P / 2)",
];

/// The same for laws that divide by a variable.
const RISKY_ALGEBRA: [&str; 10] = [
    "P - P / Q * Q",
    "P - Q * (P / Q)",
    "P - P / Q * P",
    "P / Q * Q + P % Q",
    "P * Q / Q",
    "P % Q % Q",
    "P / P",
    "P % P",
    "0 / P",
    "P / Q * 0",
];

impl Generator {
    /// A variable that may be assigned at will.
    pub(super) fn variable(&mut self) -> &'static str {
        self.pick(self.variables)
    }

    /// Any variable, counters included.
    pub(super) fn readable(&mut self) -> &'static str {
        if self.loop_depth > 0 && self.chance(25) {
            self.pick(&COUNTERS[..self.loop_depth])
        } else {
            self.variable()
        }
    }

    pub(super) fn number(&mut self) -> String {
        if self.chance(self.edge_rate) {
            return self.pick(&EDGES).to_owned();
        }
        self.pick(&["0", "0", "1", "1", "2", "2", "3", "4", "5", "7", "10", "(-1)", "(-2)", "(-7)"])
            .to_owned()
    }

    /// An operand, with no space in it.
    pub(super) fn atom(&mut self) -> String {
        if self.chance(self.compound_operand_rate) {
            self.compound_operand().replace(' ', "")
        } else {
            self.plain_operand()
        }
    }

    pub(super) fn plain_operand(&mut self) -> String {
        if self.chance(70) { self.readable().to_owned() } else { self.number() }
    }

    fn compound_operand(&mut self) -> String {
        let operand = match self.rng.u8(..12) {
            0 => Some("nondet()".to_owned()),
            1 => Some(format!("({} {} {})", self.atom(), self.pick(&RELATIONS), self.atom())),
            2..=6 => self.cell(),
            _ => self.function_call(),
        };
        operand.unwrap_or_else(|| self.plain_operand())
    }

    pub(super) fn expression(&mut self) -> String {
        match self.rng.u8(..10) {
            0 => self.atom(),
            1 | 2 => self.algebra(),
            3 => format!("({}) {} {}", self.operation(), self.pick(&["+", "-"]), self.atom()),
            4 => format!("({}) {} ({})", self.operation(), self.operator(), self.operation()),
            _ => self.operation(),
        }
    }

    /// One operation, often one that the program has computed before.
    pub(super) fn operation(&mut self) -> String {
        if !self.past_expressions.is_empty() && self.chance(35) {
            let index = self.rng.usize(..self.past_expressions.len());
            return self.variant_of(&self.past_expressions[index].clone());
        }
        let lhs = self.atom();
        let text = if self.chance(25) {
            format!("{lhs} {} {}", self.pick(&["/", "%"]), self.divisor())
        } else {
            format!("{lhs} {} {}", self.operator(), self.atom())
        };
        self.past_expressions.push(text.clone());
        text
    }

    /// `operation` again, now and then with its operands swapped.
    pub(super) fn variant_of(&mut self, operation: &str) -> String {
        let swap_rate = if operation.contains(['/', '%']) { self.risk_rate / 2 } else { 25 };
        if self.chance(swap_rate) {
            return operation.rsplit(' ').collect::<Vec<_>>().join(" ");
        }
        operation.to_owned()
    }

    fn operator(&mut self) -> &'static str {
        // Products in nested loops soon outgrow any budget.
        if self.chance([30, 15, 5, 2][self.loop_depth]) { "*" } else { self.pick(&["+", "-"]) }
    }

    fn divisor(&mut self) -> String {
        if self.chance(self.risk_rate) {
            self.atom()
        } else {
            self.pick(&["2", "2", "3", "5", "10", "(-1)", "(-3)", "4294967296"]).to_owned()
        }
    }

    fn algebra(&mut self) -> String {
        let laws: &[&str] = if self.chance(self.risk_rate) { &RISKY_ALGEBRA } else { &ALGEBRA };
        self.instance_of(laws)
    }

    /// An expression that divides by `divisor`.
    pub(super) fn division_by(&mut self, divisor: &str) -> String {
        let shape = if self.chance(30) {
            self.pick(&RISKY_ALGEBRA)
        } else {
            self.pick(&["P / Q", "P % Q", "M / Q"])
        };
        self.instance_of(&[&shape.replace('Q', divisor)])
    }

    fn instance_of(&mut self, laws: &[&str]) -> String {
        let law = self.pick(laws).replace('P', self.readable()).replace('Q', self.readable());
        law.replace('M', &self.number()).replace('N', &self.number())
    }

    pub(super) fn test(&mut self) -> String {
        match self.rng.u8(..24) {
            0 => self.pick(&["true", "false"]).to_owned(),
            1 => format!("not ({})", self.test()),
            2 | 3 => format!("({}) and {}", self.test(), self.comparison()),
            4 | 5 => format!("{} or ({})", self.comparison(), self.test()),
            6 => format!("({}) {} ({})", self.test(), self.pick(&["and", "or"]), self.test()),
            _ => self.comparison(),
        }
    }

    /// Often it compares what an earlier one compared, so that the earlier one may decide it.
    pub(super) fn comparison(&mut self) -> String {
        let relation = self.pick(&RELATIONS);
        if !self.past_comparisons.is_empty() && self.chance(35) {
            let index = self.rng.usize(..self.past_comparisons.len());
            let [lhs, rhs] = self.past_comparisons[index].clone();
            return match self.rng.u8(..4) {
                0 => format!("{rhs} {relation} {lhs}"),
                1 => format!("{lhs} {relation} {rhs} {} 1", self.pick(&["+", "-"])),
                _ => format!("{lhs} {relation} {rhs}"),
            };
        }
        let lhs = if self.chance(25) { self.expression() } else { self.readable().to_owned() };
        let rhs = if self.chance(50) { self.number() } else { self.atom() };
        let text = format!("{lhs} {relation} {rhs}");
        self.past_comparisons.push([lhs, rhs]);
        text
    }
}
