//! Loop nests in the IR, which may be deeper than While allows and have forms that it lacks.

/// How the loops of a nest are tested and left.
#[derive(Clone, Copy, Debug)]
pub enum Nest {
    /// Each loop is tested at its header.
    TestedFirst,
    /// Each loop is tested in the block after its header.
    TestedInTheMiddle,
    /// Each loop is tested at its latch.
    TestedLast,
    /// Each loop is nothing but a header, which leaves straight for the header of the outer one.
    HeadersOnly,
    /// Each loop can also leave the whole nest.
    WithBreaks,
}

impl Nest {
    /// Every form.
    pub const ALL: [Nest; 5] = [
        Nest::TestedFirst,
        Nest::TestedInTheMiddle,
        Nest::TestedLast,
        Nest::HeadersOnly,
        Nest::WithBreaks,
    ];

    /// A nest of `depth` loops, each with a counter and a bound of its own.
    pub fn generate(self, depth: usize) -> String {
        let levels: String = (1..=depth).map(|level| self.level(level)).collect();
        let (below, back) =
            (depth + 1, if let Nest::HeadersOnly = self { "head" } else { "latch" });
        format!(
            "start:\n s = 0\n goto head1\n{levels}\
             head{below}:\n s = s + 1\n goto {back}{depth}\n\
             {back}0:\n write s\n return\n"
        )
    }

    fn level(self, k: usize) -> String {
        let (outer, inner) = (k - 1, k + 1);
        let (step, test) = (format!("i{k} = i{k} + 1"), format!("if i{k} < n{k} goto"));
        let enter_or_leave = format!("{test} head{inner} else latch{outer}");
        let latch = format!("latch{k}:\n {step}\n goto head{k}");
        match self {
            Nest::TestedFirst => format!("head{k}:\n {enter_or_leave}\n{latch}\n"),
            Nest::TestedInTheMiddle => format!(
                "head{k}:\n write i{k}\n goto test{k}\ntest{k}:\n {enter_or_leave}\n{latch}\n"
            ),
            Nest::TestedLast => format!(
                "head{k}:\n write m{k}\n goto head{inner}\n\
                 latch{k}:\n {step}\n {test} head{k} else latch{outer}\n"
            ),
            Nest::HeadersOnly => {
                format!("head{k}:\n {step}\n {test} head{inner} else head{outer}\n")
            }
            Nest::WithBreaks => format!(
                "head{k}:\n {enter_or_leave}\n\
                 latch{k}:\n {step}\n if s < m{k} goto head{k} else latch0\n"
            ),
        }
    }
}
