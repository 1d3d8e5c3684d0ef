//! One JSON object, with each row, step and chain on a line of its own.

use std::fmt::{self, Formatter};

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Value, json};
use whilec_ir::Label;
use whilec_passes::dataflow::Direction;

use super::equations;
use super::json_layout::{self, LineEach, OneLine};
use super::phrase::plain;
use crate::tables::{
    Chain, Edge, Effort, Fact, InContext, Point, Row, Site, Steps, Tables, Update,
};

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
        object.serialize_entry("analysis", tables.name)?;
        object.serialize_entry("direction", direction)?;
        object.serialize_entry("caption", &tables.caption())?;
        object.serialize_entry("boundary", &OneLine(fact(tables, &tables.boundary)))?;
        if let Some(program) = &tables.program {
            object.serialize_entry("program", program)?;
        }
        object.serialize_entry("init", &tables.init.as_u32())?;
        object.serialize_entry("final", &OneLine(finals))?;
        object.serialize_entry("flow", &OneLine(Value::from_iter(tables.flow().map(pair))))?;
        if let Some(calls) = &tables.interflow {
            let calls = Value::from_iter(calls.iter().map(|call| labels(call)));
            object.serialize_entry("interflow", &OneLine(calls))?;
            object.serialize_entry("context", &tables.context)?;
        }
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
        if let Some(rounds) = &tables.narrowing {
            let round =
                |facts: &Vec<Fact>| Value::from_iter(facts.iter().map(|it| fact(tables, it)));
            object.serialize_entry("narrowing", &LineEach(rounds.iter().map(round)))?;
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
    let edges = |edges: &[_]| edges.iter().map(|&it| edge(tables, it)).collect::<Value>();
    if tables.interflow.is_some() {
        let point =
            |it: &Point| json!({"label": it.label.as_u32(), "context": labels(&it.context)});
        object.serialize_entry(
            "points",
            &OneLine(Value::from_iter(tables.points.values().map(point))),
        )?;
    }
    match steps {
        Steps::Rounds(lists) | Steps::Paths(lists) => {
            object.serialize_entry("steps", &LineEach(lists.iter().map(facts)))
        }
        Steps::Worklist { start, pending, updates } => {
            let start = json!({"facts": facts(start), "worklist": edges(pending)});
            let step = |update: &Update| {
                let new = update.fact.as_ref().map(|it| fact(tables, it));
                let taken = edge(tables, update.edge);
                json!({"edge": taken, "fact": new, "worklist": edges(&update.pending)})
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
        Fact::Blank => Value::Null,
    }
}

fn row(tables: &Tables, row: &Row) -> Value {
    let mut object = json!({"label": row.label.as_u32(), "statement": row.statement});
    let facts = row.bottom.as_ref().unwrap_or(&row.facts);
    object["entry"] = fact(tables, &facts.entry);
    object["exit"] = fact(tables, &facts.exit);
    if tables.interflow.is_some() {
        let in_context = |InContext { context, facts }: &InContext| {
            let [entry, exit] = [&facts.entry, &facts.exit].map(|it| fact(tables, it));
            json!({"context": labels(context), "entry": entry, "exit": exit})
        };
        object["contexts"] = row.contexts.iter().map(in_context).collect();
    }
    if let Some(block) = &row.block {
        object["block"] = json!(**block);
    }
    if row.facts.entry == Fact::Unreachable {
        object["unreachable"] = json!(true);
    }
    if let Some(sets) = &row.kill_gen {
        object["kill"] = fact(tables, &sets.killed);
        object["gen"] = fact(tables, &sets.generated);
        if let Some(kept) = &sets.kept {
            object["keep"] = fact(tables, kept);
        }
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

/// Two labels, and with procedures their two contexts.
fn edge(tables: &Tables, (from, to): Edge) -> Value {
    let (from, to) = (&tables.points[from], &tables.points[to]);
    if tables.interflow.is_none() {
        return pair((from.label, to.label));
    }
    json!([from.label.as_u32(), to.label.as_u32(), labels(&from.context), labels(&to.context)])
}

fn pair((from, to): (Label, Label)) -> Value {
    labels(&[from, to])
}

fn labels(labels: &[Label]) -> Value {
    labels.iter().map(|label| label.as_u32()).collect()
}
