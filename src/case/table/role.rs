//! What a table is of.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Buses,
    Branches,
    Loads,
    Generators,
    Shunts,
}

impl Role {
    pub const ALL: [Self; 5] = [Self::Buses, Self::Branches, Self::Loads, Self::Generators, Self::Shunts];

    /// Of its tables, and of their columns.
    pub fn keys(self) -> [&'static str; 2] {
        match self {
            Self::Buses => ["buses", "bus-columns"],
            Self::Branches => ["branches", "branch-columns"],
            Self::Loads => ["loads", "load-columns"],
            Self::Generators => ["generators", "generator-columns"],
            Self::Shunts => ["shunts", "shunt-columns"],
        }
    }

    pub fn label(self) -> &'static str {
        ["Buses", "Branches", "Loads", "Generators", "Shunts"][self as usize]
    }
}
