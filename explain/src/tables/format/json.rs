//! One JSON object, with each row, step and chain on a line of its own.

use std::fmt::{self, Formatter};

use serde_json::{Value, json};
use whilec_ir::Label;
use whilec_passes::dataflow::Direction;

use super::equations;
use super::phrase::plain;
use crate::tables::{Chain, Effort, Fact, Row, Site, Steps, Tables};

pub(super) fn write(tables: &Tables, f: &mut Formatter) -> fmt::Result {
    write!(f, "{{\n  \"analysis\": {}", json!(tables.analysis.name()))?;
    let mut object = Object { tables, f };
    let is_forward = tables.direction == Direction::Forward;
    object.field("direction", &json!(if is_forward { "forward" } else { "backward" }))?;
    object.field("caption", &json!(tables.caption()))?;
    object.field("boundary", &fact(tables, &tables.boundary))?;
    if let Some(program) = &tables.program {
        object.field("program", &json!(program))?;
    }
    object.field("init", &json!(tables.init.as_u32()))?;
    object.field("final", &tables.finals.iter().map(|label| label.as_u32()).collect())?;
    object.field("flow", &tables.flow().map(edge).collect())?;
    object.list("rows", tables.rows.iter().map(|it| row(tables, it)))?;
    if !tables.equations.is_empty() {
        let system = equations::system(tables);
        object.list("equations", system.iter().map(|equation| json!(plain(&equation.glyphs()))))?;
    }
    if let Some(chains) = &tables.chains {
        object.list("ud", chains.use_definition.iter().map(|it| chain(it, "definitions")))?;
        object.list("du", chains.definition_use.iter().map(|it| chain(it, "uses")))?;
    }
    tables.effort.map_or(Ok(()), |it| object.field("solver", &effort(it)))?;
    tables.steps.as_ref().map_or(Ok(()), |steps| object.steps(steps))?;
    writeln!(f, "\n}}")
}

/// The outermost object, after its first field.
struct Object<'o, 'f> {
    tables: &'o Tables,
    f: &'o mut Formatter<'f>,
}

impl Object<'_, '_> {
    fn field(&mut self, key: &str, value: &Value) -> fmt::Result {
        write!(self.f, ",\n  \"{key}\": {value}")
    }

    fn list(&mut self, key: &str, items: impl Iterator<Item = Value>) -> fmt::Result {
        write!(self.f, ",\n  \"{key}\": [")?;
        for (index, item) in items.enumerate() {
            write!(self.f, "{}\n    {item}", if index == 0 { "" } else { "," })?;
        }
        write!(self.f, "\n  ]")
    }

    fn steps(&mut self, steps: &Steps) -> fmt::Result {
        let tables = self.tables;
        let facts = |facts: &Vec<Fact>| facts.iter().map(|it| fact(tables, it)).collect::<Value>();
        let edges = |edges: &[_]| edges.iter().copied().map(edge).collect::<Value>();
        match steps {
            Steps::Rounds(lists) | Steps::Paths(lists) => {
                self.list("steps", lists.iter().map(facts))
            }
            Steps::Worklist { start, pending, updates } => {
                self.field("start", &json!({"facts": facts(start), "worklist": edges(pending)}))?;
                let updates = updates.iter().map(|update| {
                    let new = update.fact.as_ref().map(|it| fact(tables, it));
                    json!({"edge": edge(update.edge), "fact": new, "worklist": edges(&update.pending)})
                });
                self.list("steps", updates)
            }
        }
    }
}

/// A sorted list or an object. Where no run gets it is bottom, which for ranges is `{}`.
fn fact(tables: &Tables, known: &Fact) -> Value {
    match if *known == Fact::Unreachable { &tables.bottom } else { known } {
        Fact::Set(members) => {
            let mut members: Vec<&str> = members.iter().map(|member| &**member).collect();
            members.sort_unstable();
            members.into()
        }
        Fact::Map(values) => values.iter().map(|(var, value)| (&**var, &**value)).collect(),
        Fact::Unreachable => json!({}),
    }
}

fn row(tables: &Tables, row: &Row) -> Value {
    let mut object = json!({"label": row.label.as_u32(), "statement": row.statement});
    object["entry"] = fact(tables, &row.facts.entry);
    object["exit"] = fact(tables, &row.facts.exit);
    if let Some(block) = &row.block {
        object["block"] = json!(**block);
    }
    if row.facts.entry == Fact::Unreachable {
        object["unreachable"] = json!(true);
    }
    if let Some(sets) = &row.kill_gen {
        object["kill"] = fact(tables, &sets.killed);
        object["gen"] = fact(tables, &sets.generated);
    }
    if let Some(fixed) = &row.fixed_point {
        object["fixed_point"] =
            json!({"entry": fact(tables, &fixed.entry), "exit": fact(tables, &fixed.exit)});
    }
    object
}

fn chain(chain: &Chain, linked_key: &str) -> Value {
    let site = |site: &Site| match site {
        Site::Start => json!("?"),
        Site::At(label) => json!(label.as_u32()),
    };
    let linked: Value = chain.linked.iter().map(site).collect();
    json!({"variable": *chain.variable, "label": site(&chain.site), linked_key: linked})
}

fn effort(effort: Effort) -> Value {
    let Effort { solver, steps, changes, height, labels } = effort;
    json!({
        "name": solver.name(), "steps": steps, "changes": changes,
        "height": height, "labels": labels, "bound": effort.bound(),
    })
}

fn edge((from, to): (Label, Label)) -> Value {
    json!([from.as_u32(), to.as_u32()])
}
