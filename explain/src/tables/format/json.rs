//! One JSON object, with each row, step and chain on a line of its own.

use std::fmt::{self, Formatter};

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Value, json};
use whilec_ir::Label;
use whilec_passes::dataflow::Direction;

use super::equations;
use super::json_layout::{self, LineEach, OneLine};
use super::phrase::plain;
use crate::tables::{Chain, Effort, Fact, Row, Site, Steps, Tables, Update};

pub(super) fn write(tables: &Tables, f: &mut Formatter) -> fmt::Result {
    json_layout::write(&Json(tables), f)
}

struct Json<'t>(&'t Tables);

impl Serialize for Json<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Json(tables) = *self;
        let direction = match tables.direction {
            Direction::Forward => "forward",
            Direction::Backward => "backward",
        };
        let finals = Vec::from_iter(tables.finals.iter().map(|label| label.as_u32()));

        let mut object = serializer.serialize_map(None)?;
        object.serialize_entry("analysis", tables.analysis.name())?;
        object.serialize_entry("direction", direction)?;
        object.serialize_entry("caption", &tables.caption())?;
        object.serialize_entry("boundary", &OneLine(fact(tables, &tables.boundary)))?;
        if let Some(program) = &tables.program {
            object.serialize_entry("program", program)?;
        }
        object.serialize_entry("init", &tables.init.as_u32())?;
        object.serialize_entry("final", &OneLine(finals))?;
        object.serialize_entry("flow", &OneLine(Value::from_iter(tables.flow().map(edge))))?;
        object.serialize_entry("rows", &LineEach(tables.rows.iter().map(|it| row(tables, it))))?;
        if !tables.equations.is_empty() {
            let system = equations::system(tables);
            let texts = system.iter().map(|equation| plain(&equation.chars()));
            object.serialize_entry("equations", &LineEach(texts))?;
        }
        if let Some(chains) = &tables.chains {
            let ud = chains.use_definition.iter().map(|it| chain(it, "definitions"));
            let du = chains.definition_use.iter().map(|it| chain(it, "uses"));
            object.serialize_entry("ud", &LineEach(ud))?;
            object.serialize_entry("du", &LineEach(du))?;
        }
        if let Some(taken) = tables.effort {
            object.serialize_entry("solver", &OneLine(effort(taken)))?;
        }
        if let Some(steps) = &tables.steps {
            add_steps(&mut object, tables, steps)?;
        }
        object.end()
    }
}

fn add_steps<M: SerializeMap>(
    object: &mut M,
    tables: &Tables,
    steps: &Steps,
) -> Result<(), M::Error> {
    let facts = |facts: &Vec<Fact>| facts.iter().map(|it| fact(tables, it)).collect::<Value>();
    let edges = |edges: &[_]| edges.iter().copied().map(edge).collect::<Value>();
    match steps {
        Steps::Rounds(lists) | Steps::Paths(lists) => {
            object.serialize_entry("steps", &LineEach(lists.iter().map(facts)))
        }
        Steps::Worklist { start, pending, updates } => {
            let start = json!({"facts": facts(start), "worklist": edges(pending)});
            let step = |update: &Update| {
                let new = update.fact.as_ref().map(|it| fact(tables, it));
                json!({"edge": edge(update.edge), "fact": new, "worklist": edges(&update.pending)})
            };
            object.serialize_entry("start", &OneLine(start))?;
            object.serialize_entry("steps", &LineEach(updates.iter().map(step)))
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
