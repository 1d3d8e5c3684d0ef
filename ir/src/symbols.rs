//! The names, constants and texts that instructions refer to by handle.

use std::fmt;
use std::sync::{Arc, LazyLock};

use cranelift_entity::{EntityRef, PrimaryMap};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::entities::ConstForm;
use crate::names::composed;
use crate::{Array, Const, Declarations, Global, Int, Operand, Proc, Text, Var};

/// The variables, large constants and texts of one body. Nothing is ever removed, so a handle
/// stays valid through every pass.
#[derive(Clone, Debug, Default)]
pub struct Symbols {
    vars: PrimaryMap<Var, VarData>,
    names: IndexMap<Box<str>, Var, FxBuildHasher>,
    next_temp: u32,
    /// The numbers in use from [`HIGH_TEMPS`] up. Counting on from those could run out of numbers.
    high_temps: FxHashSet<u32>,
    constants: IndexSet<Int, FxBuildHasher>,
    texts: IndexSet<Box<str>, FxBuildHasher>,
    parameters: Option<Box<IndexSet<Var, FxBuildHasher>>>,
    pub(crate) declarations: Option<Arc<Declarations>>,
}

const HIGH_TEMPS: u32 = 1 << 31;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum VarData {
    /// An index into `names`.
    Named(u32),
    /// A name that [`Symbols::lookup`] does not find.
    Local(Text),
    /// The number after the `$`.
    Temp(u32),
}

/// What a variable is called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum VarName<'a> {
    /// A variable of the user's, which has a start value.
    Named(&'a str),
    /// The temporary with this number, which has none.
    Temp(u32),
}

impl fmt::Display for VarName<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            VarName::Named(name) => f.write_str(name),
            VarName::Temp(number) => write!(f, "${number}"),
        }
    }
}

impl Symbols {
    /// The variable called `name`, which is added if it is new. The text form can be read back
    /// only if `name` is an identifier.
    #[inline]
    pub fn named_var(&mut self, name: &str) -> Var {
        self.lookup(name).unwrap_or_else(|| {
            let var = self.vars.push(VarData::Named(self.names.len() as u32));
            self.names.insert(composed(name).into(), var);
            var
        })
    }

    /// The variable called `name`, if there is one.
    #[inline]
    pub fn lookup(&self, name: &str) -> Option<Var> {
        self.names.get(name).or_else(|| self.names.get(&*composed(name))).copied()
    }

    /// A new variable called `name` that is apart from any other of that name, and is not among the
    /// [`named_vars`](Symbols::named_vars): in a syntax tree, the local of a procedure.
    #[doc(hidden)]
    pub fn new_local(&mut self, name: &str) -> Var {
        let name = self.intern_text(name);
        self.vars.push(VarData::Local(name))
    }

    /// Symbols with these constants and texts, and no variables.
    #[doc(hidden)]
    pub fn without_vars(&self) -> Symbols {
        Symbols {
            constants: self.constants.clone(),
            texts: self.texts.clone(),
            ..Symbols::default()
        }
    }

    /// A new temporary.
    #[inline]
    pub fn new_temp(&mut self) -> Var {
        while self.high_temps.contains(&self.next_temp) {
            self.next_temp += 1;
        }
        self.next_temp += 1;
        self.vars.push(VarData::Temp(self.next_temp - 1))
    }

    /// A new temporary called `$number`. The caller sees to it that no other has that number.
    #[inline]
    pub(crate) fn numbered_temp(&mut self, number: u32) -> Var {
        if number < HIGH_TEMPS {
            self.next_temp = self.next_temp.max(number + 1);
        } else {
            self.high_temps.insert(number);
        }
        self.vars.push(VarData::Temp(number))
    }

    /// What `var` is called.
    #[inline]
    pub fn name(&self, var: Var) -> VarName<'_> {
        match self.vars[var] {
            VarData::Named(index) => {
                let (name, _) = self.names.get_index(index as usize).expect("names are kept");
                VarName::Named(name)
            }
            VarData::Local(name) => VarName::Named(self.text(name)),
            VarData::Temp(number) => VarName::Temp(number),
        }
    }

    /// Whether `var` is a temporary.
    #[inline]
    pub fn is_temp(&self, var: Var) -> bool {
        matches!(self.vars[var], VarData::Temp(_))
    }

    /// The number of variables, temporaries included.
    #[inline]
    pub fn var_count(&self) -> usize {
        self.vars.len()
    }

    /// Every variable, temporaries included.
    pub fn vars(&self) -> impl ExactSizeIterator<Item = Var> + use<> {
        self.vars.keys()
    }

    /// The variables that have names, in the order in which they were added.
    pub fn named_vars(&self) -> impl ExactSizeIterator<Item = (Var, &str)> {
        self.names.iter().map(|(name, &var)| (var, &**name))
    }

    /// Each of `vars` once, sorted by name, as results are shown.
    #[doc(hidden)]
    pub fn sorted_by_name(&self, vars: impl IntoIterator<Item = Var>) -> Vec<Var> {
        let mut vars: Vec<Var> = vars.into_iter().collect();
        vars.sort_by_cached_key(|&var| self.name(var));
        vars.dedup();
        vars
    }

    /// Makes these the symbols of a procedure, with `parameters` in this order. They are distinct,
    /// and have names.
    pub fn set_parameters(&mut self, parameters: impl IntoIterator<Item = Var>) {
        self.parameters = Some(Box::new(parameters.into_iter().collect()));
    }

    /// Whether these are the symbols of a procedure.
    #[inline]
    pub fn is_procedure(&self) -> bool {
        self.parameters.is_some()
    }

    /// The parameters, in order. The main body has none.
    pub fn parameters(&self) -> impl Iterator<Item = Var> {
        self.parameters.iter().flat_map(|parameters| parameters.iter().copied())
    }

    /// Whether `var` is one of the parameters.
    #[inline]
    pub fn is_parameter(&self, var: Var) -> bool {
        self.parameters.as_ref().is_some_and(|parameters| parameters.contains(&var))
    }

    /// Whether `var` is 0 whenever the body starts: in a procedure, all named variables but the
    /// parameters are.
    #[inline]
    pub fn starts_at_zero(&self, var: Var) -> bool {
        self.is_procedure() && !self.is_parameter(var) && !self.is_temp(var)
    }

    /// The variables that [start at zero](Symbols::starts_at_zero).
    pub fn zeroed(&self) -> impl Iterator<Item = Var> {
        let named = self.is_procedure().then(|| self.names.values().copied());
        named.into_iter().flatten().filter(|&var| !self.is_parameter(var))
    }

    /// The names of the globals and procedures.
    pub fn declarations(&self) -> &Declarations {
        static NONE: LazyLock<Declarations> = LazyLock::new(Declarations::default);
        self.declarations.as_deref().unwrap_or_else(|| &NONE)
    }

    /// What `array` is called, without any `@`.
    pub fn array_name(&self, array: Array) -> VarName<'_> {
        match array {
            Array::Local(var) => self.name(var),
            Array::Global(global) => VarName::Named(self.declarations().global_name(global)),
        }
    }

    /// The handle of the constant `value`.
    #[inline]
    pub fn constant(&mut self, value: impl Into<Int>) -> Const {
        let value = value.into();
        let immediate = value.to_i64().and_then(Const::immediate);
        immediate.unwrap_or_else(|| Const::pooled(self.constants.insert_full(value).0))
    }

    /// The value of `constant`.
    #[inline]
    pub fn value(&self, constant: Const) -> Int {
        match constant.form() {
            ConstForm::Immediate(value) => Int::from(i64::from(value)),
            ConstForm::Pooled(index) => self.constants[index].clone(),
        }
    }

    /// Whether each variable, constant and text means the same in `other`.
    pub(crate) fn is_identical_to(&self, other: &Symbols) -> bool {
        self.vars == other.vars
            && self.names.as_slice() == other.names.as_slice()
            && self.constants.as_slice() == other.constants.as_slice()
            && self.texts.as_slice() == other.texts.as_slice()
            && self.is_procedure() == other.is_procedure()
    }

    /// Whether `operand` stands for something here.
    #[inline]
    pub(crate) fn has_operand(&self, operand: Operand) -> bool {
        match operand {
            Operand::Var(var) => self.vars.is_valid(var),
            Operand::Const(constant) => match constant.form() {
                ConstForm::Immediate(_) => true,
                ConstForm::Pooled(index) => index < self.constants.len(),
            },
        }
    }

    /// Whether `global` stands for something here.
    pub(crate) fn has_global(&self, global: Global) -> bool {
        global.index() < self.declarations().globals().len()
    }

    /// Whether `array` stands for something here.
    pub(crate) fn has_array(&self, array: Array) -> bool {
        match array {
            Array::Local(var) => self.has_operand(var.into()),
            Array::Global(global) => self.has_global(global),
        }
    }

    /// Whether `procedure` stands for something here.
    pub(crate) fn has_procedure(&self, procedure: Proc) -> bool {
        procedure.index() < self.declarations().procedures().len()
    }

    /// Whether `text` stands for something here.
    pub(crate) fn has_text(&self, text: Text) -> bool {
        text.index() < self.texts.len()
    }

    /// The handle of `text`.
    pub fn intern_text(&mut self, text: &str) -> Text {
        let known = self.texts.get_index_of(text);
        Text::new(known.unwrap_or_else(|| self.texts.insert_full(text.into()).0))
    }

    /// The characters of `text`, with no quotes or escapes.
    pub fn text(&self, text: Text) -> &str {
        &self.texts[text.index()]
    }
}
