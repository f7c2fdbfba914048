//! Reading `on_infection`: where an immune stage sends the people whom its leak infects.

use super::names::{PendingItem, status};
use crate::model::{Layout, Status};
use crate::scenario::assign::AssignContext;
use crate::scenario::{Node, Problem, Value};

/// Takes `on_infection` out of each pending stage, and puts it in the layout. It may name stages that come
/// later in the list, so it waits until all of them are known.
pub fn read(layout: &mut Layout, pending: &mut [PendingItem], context: &mut AssignContext<'_>) {
    let stages = pending
        .iter_mut()
        .filter(|item| item.prefix == ["disease", "stages"]);
    for (index, item) in stages.enumerate() {
        if let Some(node) = item.fields.take("on_infection") {
            let diversions = diversions(index, node, layout, context);
            layout.stages[index].on_infection = context.note(diversions).unwrap_or_default();
        }
    }
}

fn diversions(
    stage: usize,
    node: Node,
    layout: &Layout,
    context: &mut AssignContext<'_>,
) -> Result<Vec<[Status; 2]>, Problem> {
    let stage = &layout.stages[stage];
    if !stage.immune {
        let cause = format!(
            "the stage `{}` is infected already, so it has no `on_infection`",
            stage.name
        );
        let fix = "put it on an immune stage; for where an infector's cases go, use `passes_on`";
        return Err(Problem::new(cause, fix).at(node.at));
    }
    let (Value::Map(fields) | Value::Fields(_, fields)) = node.value else {
        let fix = "write on_infection: {\"the usual stage\": \"the stage instead\"}";
        return Err(node.expected("on_infection", "a map of stages to stages", fix));
    };
    context.check_unique(&fields);
    let mut diversions = Vec::new();
    for field in fields {
        let usual = Node {
            at: field.node.at,
            value: Value::Text(field.key),
        };
        diversions.push([
            infected_stage(usual, layout)?,
            infected_stage(field.node, layout)?,
        ]);
    }
    diversions.sort_unstable();
    Ok(diversions)
}

fn infected_stage(node: Node, layout: &Layout) -> Result<Status, Problem> {
    let at = node.at;
    let stage = status("on_infection", node, layout)?;
    if layout.is_infected(stage) {
        Ok(stage)
    } else {
        let cause = format!(
            "`on_infection` names `{}`, which is not infected",
            layout.status_name(stage)
        );
        Err(Problem::new(cause, "name an infected stage on each side of the colon").at(at))
    }
}
