//! The controls that make edits.

use eframe::egui::{self, Id, Key, Ui};

use crate::app::style;
use crate::app::widgets::number::{entry, parse_number};
use crate::app::widgets::{self};
use crate::case::edit::{Edit, Edits, Field, Item, Target};
use crate::case::{BusKind, Case};
use crate::formatting;
use crate::solver::settings::declaration::Allowed;

pub const FIELD_WIDTH: f32 = 66.0;

/// What a bus needs to become PV or the slack, while the user is being asked for it.
#[derive(Clone, Copy)]
struct NewGenerator {
    bus: u32,
    kind: BusKind,
    p_mw: f64,
    setpoint_pu: f64,
    is_new: bool,
}

fn asking_id() -> Id {
    Id::unique("new generator")
}

pub fn ask_for_a_generator(ctx: &egui::Context, edits: &mut Edits) {
    let Some(mut new) = ctx.data(|data| data.get_temp::<NewGenerator>(asking_id())) else { return };
    let modal = style::dialog(ctx, asking_id().with("box")).show(ctx, |ui| {
        ui.heading(format!("Bus {} as {}", new.bus, new.kind.label()));
        let fields = [
            ("It generates (MW)", &mut new.p_mw, Allowed::Any),
            ("It holds V (p.u.)", &mut new.setpoint_pu, Allowed::Above(0.0)),
        ];
        for (name, value, allowed) in fields.into_iter().skip(usize::from(new.kind == BusKind::Slack)) {
            ui.horizontal(|ui| {
                widgets::caption(ui, name, "Its new generator keeps to this.", 130.0);
                let field = widgets::number::field(ui, name, value, allowed);
                if std::mem::take(&mut new.is_new) {
                    field.request_focus();
                }
            });
        }
        // A field keeps the focus while its text will not do.
        let is_entered =
            ui.input(|input| input.key_pressed(Key::Enter)) && ui.memory(|memory| memory.focused().is_none());
        ui.horizontal(|ui| (ui.button("Add its generator").clicked() || is_entered, ui.button("Cancel").clicked()))
            .inner
    });
    let (is_added, is_cancelled) = modal.inner;
    if is_added {
        let NewGenerator { bus, kind, p_mw, setpoint_pu, .. } = new;
        edits.0.extend(format!("add gen {bus} p_mw={p_mw} setpoint_pu={setpoint_pu}").parse::<Edit>());
        if kind == BusKind::Slack {
            edits.0.extend(format!("bus {bus} type={}", kind as u8).parse::<Edit>());
        }
    }
    ctx.data_mut(|data| data.remove::<NewGenerator>(asking_id()));
    if !(is_added || is_cancelled || modal.should_close()) {
        ctx.data_mut(|data| data.insert_temp(asking_id(), new));
    }
}

/// Cheaper than its name in an edit, and not always unique.
pub fn brief(case: &Case, item: Item) -> String {
    match item {
        Item::Bus(row) => Target::Bus(case.buses[row].number),
        Item::Generator(row) => Target::Generator(case.buses[case.generators[row].bus].number, None),
        Item::Branch(row) => Target::Branch(case.ends(&case.branches[row]), None),
    }
    .to_string()
}

pub fn field(ui: &mut Ui, case: &Case, item: Item, field: Field, edits: &mut Edits) {
    let name = format!("{} of {}", field.label, brief(case, item));
    let value = field.get(case, item);
    let changed = match field.name {
        "status" => {
            let mut on = value > 0.0;
            ui.checkbox(&mut on, "").accessible_name(name).changed().then_some(u8::from(on).into())
        }
        "type" => {
            let mut kind = case.buses[item.row()].kind;
            let list = widgets::drop_down(&name).selected_text(kind.label()).width(FIELD_WIDTH).show_ui(ui, |ui| {
                for other in BusKind::ALL {
                    ui.selectable_value(&mut kind, other, other.label());
                }
            });
            list.response.accessible_name(name).on_hover_text("A PV or slack bus needs a generator in service.");
            let bus = case.buses[item.row()].number;
            let is_changed = f64::from(kind as u8) != value;
            let has_none = case.generators.iter().all(|generator| generator.bus != item.row());
            if is_changed && has_none && matches!(kind, BusKind::Pv | BusKind::Slack) {
                ui.data_mut(|data| {
                    data.insert_temp(asking_id(), NewGenerator { bus, kind, p_mw: 0.0, setpoint_pu: 1.0, is_new: true })
                });
                return;
            }
            is_changed.then(|| (kind as u8).into())
        }
        _ => {
            let parse = |text: &str| match text.trim().replace('∞', "inf").replace('−', "-").parse::<f64>() {
                Ok(unlimited) if unlimited.is_infinite() => field.check(unlimited),
                _ => field.check(parse_number(text, Allowed::Any)?),
            };
            entry(ui, &name, formatting::significant(value, 6), FIELD_WIDTH, parse).1
        }
    };
    if let Some(value) = changed {
        edits.set(case.target_of(item), field, value);
    }
}

pub fn form(ui: &mut Ui, case: &Case, item: Item, edits: &mut Edits) {
    for &each in item.fields() {
        ui.horizontal(|ui| {
            widgets::caption(ui, each.label, &format!("In an edit, it is {}.", each.name), 110.0);
            field(ui, case, item, each, edits);
        });
    }
}

/// Returns what has been added, by the place that it is going to have.
pub fn additions(ui: &mut Ui, case: &Case, edits: &mut Edits) -> Option<Item> {
    let mut added = None;
    if ui.button("Add a bus").on_hover_text("A load bus, which a branch must then connect.").clicked() {
        let number = case.buses.iter().map(|bus| bus.number).max().unwrap_or(0).saturating_add(1);
        added =
            Some((Edit { adds: true, target: Target::Bus(number), values: Vec::new() }, Item::Bus(case.buses.len())));
    }
    let typed = [
        (
            "Add a branch",
            "Type its two buses, such as 1-2, and press Enter.",
            "branch",
            " x_pu=0.1",
            Item::Branch(case.branches.len()),
        ),
        ("Add a generator at", "Type its bus, and press Enter.", "gen", "", Item::Generator(case.generators.len())),
    ];
    for (name, help, kind, values, item) in typed {
        ui.horizontal(|ui| {
            widgets::caption(ui, name, help, if ui.available_width() < 250.0 { 118.0 } else { 0.0 });
            let parse = |text: &str| {
                let place = text
                    .split(|c: char| !c.is_ascii_digit())
                    .filter(|part| !part.is_empty())
                    .collect::<Vec<_>>()
                    .join("-");
                format!("add {kind} {place}{values}").parse::<Edit>().map_err(|_| help.to_owned())
            };
            let (field, edit) = entry(ui, name, String::new(), 58.0, parse);
            field.on_hover_text(help);
            added = edit.map(|edit| (edit, item)).or(added.take());
        });
    }
    added.map(|(edit, item)| {
        edits.0.push(edit);
        item
    })
}
