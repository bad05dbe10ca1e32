//! One network as plain numbers, and a writer for each format. A format takes the equipment that it can hold.

#[derive(Clone, Debug, Default)]
pub struct Bus {
    pub is_isolated: bool,
    pub load: [f64; 2],
    pub shunt_mvar: f64,
    pub machine: Option<Machine>,
}

#[derive(Clone, Copy, Debug)]
pub struct Machine {
    pub is_on: bool,
    pub p_mw: f64,
    pub setpoint: f64,
    pub limits: [f64; 2],
}

#[derive(Clone, Debug)]
pub struct Branch {
    pub ends: [usize; 2],
    pub is_on: bool,
    pub r: f64,
    pub x: f64,
    pub b: f64,
    /// Zero for a line.
    pub tap: f64,
    pub shift: f64,
}

/// Buses are numbered from 1, and the first is the slack.
#[derive(Clone, Debug)]
pub struct Network {
    pub buses: Vec<Bus>,
    pub branches: Vec<Branch>,
    /// From bus 7 to bus 3, and what it delivers.
    pub dc_link: (bool, f64),
    /// From bus 8 to bus 5.
    pub vsc_link: (bool, f64),
    /// At bus 6.
    pub statcom_mva: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Matpower,
    Mat,
    Saadat,
    Cdf,
    Table,
    Raw(u8),
}

fn lines(rows: &[Vec<f64>], separator: &str) -> String {
    rows.iter().map(|row| row.iter().map(f64::to_string).collect::<Vec<_>>().join(separator) + "\n").collect()
}

fn flag(is_on: bool) -> f64 {
    u8::from(is_on).into()
}

impl Network {
    pub fn new() -> Self {
        let machine = |p_mw, setpoint, q: f64| Some(Machine { is_on: true, p_mw, setpoint, limits: [-q, q] });
        let bus = |p, q, machine| Bus { load: [p, q], machine, ..Bus::default() };
        let branch =
            |from, to, x: f64, tap| Branch { ends: [from, to], is_on: true, r: 0.02, x, b: 0.04, tap, shift: 0.0 };
        Self {
            buses: vec![
                bus(0.0, 0.0, machine(0.0, 1.03, 300.0)),
                bus(10.0, 4.0, machine(30.0, 1.02, 40.0)),
                bus(30.0, 10.0, None),
                bus(10.0, 4.0, machine(20.0, 1.01, 30.0)),
                bus(25.0, 8.0, None),
                bus(12.0, 9.0, None),
                bus(3.0, 1.0, None),
                bus(4.0, 1.0, None),
            ],
            branches: vec![
                branch(1, 2, 0.07, 0.0),
                branch(1, 3, 0.13, 0.0),
                branch(2, 3, 0.09, 0.0),
                branch(4, 5, 0.11, 0.0),
                branch(5, 6, 0.1, 0.0),
                branch(1, 7, 0.05, 0.0),
                branch(2, 8, 0.06, 0.0),
                branch(3, 4, 0.08, 0.98),
                branch(2, 5, 0.15, 1.02),
            ],
            dc_link: (true, 15.0),
            vsc_link: (true, 10.0),
            statcom_mva: 8.0,
        }
    }

    pub fn file(&self, format: Format) -> Vec<u8> {
        let matrix = |(name, rows): (&str, Vec<Vec<f64>>)| format!("mpc.{name} = [\n{}];\n", lines(&rows, " "));
        match format {
            Format::Mat => self.mat(),
            Format::Matpower => self.matrices().map(matrix).concat().into(),
            Format::Saadat => self.saadat().into(),
            Format::Cdf => self.cdf().into(),
            Format::Table => self.table().into(),
            Format::Raw(revision) => self.raw(revision).into(),
        }
    }

    /// Each bus with its number, its MATPOWER type and its running machine, or one of no power.
    fn typed_buses(&self) -> impl Iterator<Item = (f64, f64, &Bus, Machine)> {
        (1..).zip(&self.buses).map(|(number, bus): (u8, _)| {
            let running = bus.machine.filter(|machine| machine.is_on);
            let kind = match running {
                _ if bus.is_isolated => 4.0,
                Some(_) if number == 1 => 3.0,
                Some(_) => 2.0,
                None => 1.0,
            };
            let idle = Machine { is_on: false, p_mw: 0.0, setpoint: 1.0, limits: [0.0; 2] };
            (number.into(), kind, bus, running.unwrap_or(idle))
        })
    }

    /// The same for formats in which a machine that is off keeps its record and its bus's type.
    fn buses_with_idle_machines(&self) -> impl Iterator<Item = (f64, f64, &Bus)> {
        self.typed_buses()
            .map(|(n, kind, bus, _)| (n, if kind == 1.0 && bus.machine.is_some() { 2.0 } else { kind }, bus))
    }

    fn matrices(&self) -> [(&str, Vec<Vec<f64>>); 6] {
        let buses = self
            .buses_with_idle_machines()
            .map(|(n, kind, bus)| vec![n, kind, bus.load[0], bus.load[1], 0.0, bus.shunt_mvar, 1.0, 1.0, 0.0]);
        let machines = self.buses_with_idle_machines().filter_map(|(n, _, bus)| {
            bus.machine.map(|m| vec![n, m.p_mw, 0.0, m.limits[1], m.limits[0], m.setpoint, 100.0, flag(m.is_on)])
        });
        let branches = self.branches.iter().map(|b| {
            vec![b.ends[0] as f64, b.ends[1] as f64, b.r, b.x, b.b, 0.0, 0.0, 0.0, b.tap, b.shift, flag(b.is_on)]
        });
        let dc_line = [7, 3, 1, 15, 0, 0, 0, 1, 1, 0, 99, -20, 20, -20, 20, 1, 0].map(f64::from).into();
        [
            ("baseMVA", vec![vec![100.0]]),
            ("bus", buses.collect()),
            ("gen", machines.collect()),
            ("branch", branches.collect()),
            ("branch_g", self.branches.iter().map(|b| vec![if b.tap == 0.0 { 0.0 } else { 0.02 }]).collect()),
            ("dcline", vec![dc_line]),
        ]
    }

    /// Version 5, with each matrix as a variable of doubles.
    fn mat(&self) -> Vec<u8> {
        let element = |kind: u32, mut bytes: Vec<u8>| {
            let tag = [kind, bytes.len() as u32].map(u32::to_le_bytes).concat();
            bytes.resize(bytes.len().next_multiple_of(8), 0);
            [tag, bytes].concat()
        };
        let mut file = [format!("{:124}", "MATLAB 5.0 MAT-file").as_bytes(), b"\0\x01IM"].concat();
        for (name, rows) in self.matrices() {
            let by_columns =
                (0..rows[0].len()).flat_map(|column| rows.iter().flat_map(move |row| row[column].to_le_bytes()));
            let parts = [
                element(6, [6, 0].map(u32::to_le_bytes).concat()),
                element(5, [rows.len() as u32, rows[0].len() as u32].map(u32::to_le_bytes).concat()),
                element(1, name.into()),
                element(9, by_columns.collect()),
            ];
            file.extend(element(14, parts.concat()));
        }
        file
    }

    fn saadat(&self) -> String {
        let buses = self.typed_buses().map(|(n, kind, bus, m)| {
            let code = [0.0, 2.0, 1.0][kind as usize - 1];
            vec![n, code, m.setpoint, 0.0, bus.load[0], bus.load[1], m.p_mw, 0.0, m.limits[0], m.limits[1], 0.0]
        });
        let live = self.branches.iter().filter(|b| b.is_on);
        let branches = live.map(|b| vec![b.ends[0] as f64, b.ends[1] as f64, b.r, b.x, b.b / 2.0, b.tap]);
        let [buses, branches] = [buses.collect::<Vec<_>>(), branches.collect()].map(|rows| lines(&rows, " "));
        format!("basemva = 100;\nbusdata = [\n{buses}];\nlinedata = [\n{branches}];\n")
    }

    fn cdf(&self) -> String {
        let mut text = format!("{:>37}\nBUS DATA FOLLOWS\n", "100.0");
        for (n, kind, bus, Machine { p_mw, setpoint, limits: [low, high], .. }) in self.typed_buses() {
            let ([p, q], b) = (bus.load, bus.shunt_mvar / 100.0);
            text += &format!("{n:4} Bus          1  1 {kind:2} 1.0000   0.00{p:9.2}{q:9.2}{p_mw:9.2}    0.00  110.00 ");
            text += &format!("{setpoint:6.4}{high:8.2}{low:8.2}  0.0000{b:8.4}    0\n");
        }
        text += "-999\nBRANCH DATA FOLLOWS\n";
        for Branch { ends: [from, to], r, x, b, tap, shift, .. } in self.branches.iter().filter(|b| b.is_on) {
            text += &format!(
                "{from:4} {to:4}  1  1 1 0{r:10.5}{x:10.5}{b:10.5}     0     0     0    0 0  {tap:6.4} {shift:7.2}\n"
            );
        }
        text + "-999\n"
    }

    fn table(&self) -> String {
        let mut text = "Base MVA,100\n\nBus,Type,V (p.u.),Load (MW),Load (Mvar),Generation (MW),Qmin (Mvar),Qmax (Mvar),Shunt (Mvar)\n".to_owned();
        for (n, kind, bus, Machine { p_mw, setpoint, limits: [low, high], .. }) in self.typed_buses() {
            let kind = ["PQ", "PV", "slack", "isolated"][kind as usize - 1];
            let [p, q] = bus.load;
            text += &format!("{n},{kind},{setpoint},{p},{q},{p_mw},{low},{high},{}\n", bus.shunt_mvar);
        }
        let row = |b: &Branch| vec![b.ends[0] as f64, b.ends[1] as f64, b.r, b.x, b.b, b.tap, b.shift, flag(b.is_on)];
        text + "\nFrom,To,R (p.u.),X (p.u.),B total (p.u.),Tap,Shift (deg),Status\n"
            + &lines(&self.branches.iter().map(row).collect::<Vec<_>>(), ",")
    }

    /// Every line has reactors, and every transformer a magnetising branch and a correction table.
    fn raw(&self, revision: u8) -> String {
        let since = |first: u8, text: &str| if revision >= first { text.to_owned() } else { String::new() };
        let [mut buses, mut loads, mut shunts, mut machines, mut lines, mut transformers] =
            [const { String::new() }; 6];
        for (n, kind, bus) in self.buses_with_idle_machines() {
            buses += &format!("{n},'B',110.0,{kind}\n");
            loads += &format!("{n},'1',1,1,1,{},{}\n", bus.load[0], bus.load[1]);
            shunts += &format!("{n},'1',1,0,{}\n", bus.shunt_mvar);
            if let Some(Machine { is_on, p_mw, setpoint, limits: [low, high] }) = bus.machine {
                machines += &format!(
                    "{n},'1',{p_mw},0,{high},{low},{setpoint},0,{}100,0,1,0,0,1,{}\n",
                    since(35, "0,"),
                    flag(is_on)
                );
            }
        }
        let more_ratings = since(34, ",,,,,,,,,");
        for &Branch { ends: [from, to], is_on, r, x, b, tap, shift } in &self.branches {
            let status = flag(is_on);
            let table = 1 + from % 2;
            if tap == 0.0 {
                lines += &format!(
                    "{from},{to},'1',{r},{x},{b},{},,,{more_ratings}0.001,-0.03,0,-0.02,{status}\n",
                    since(34, "'',")
                );
            } else {
                transformers += &format!("{from},{to},0,'1',1,1,1,0.004,-0.02,2,'T',{status}\n{r},{x}\n");
                transformers += &format!(
                    "{tap},0,{shift},,,,{more_ratings}0,0,{}1.1,0.9,1.1,0.9,33,{table}\n1.0\n",
                    since(35, "0,")
                );
            }
        }
        let imaginary = since(34, ",0");
        let tables = format!("1,0.9,0.8{imaginary},1.1,1.3{imaginary}\n2,-9,1.4{imaginary},9,0.9{imaginary}\n");
        let dc = format!(
            "'D',{},4.0,-{},250\n7,2,20,12,0.1,6,110,0.95\n3,2,22,18,0.1,6,110,0.95\n",
            flag(self.dc_link.0),
            self.dc_link.1
        );
        let vsc = format!(
            "'V',{},2.0\n8,1,2,150,0.95,100,1,0,0,0,1,50,-50\n5,2,1,{},1.0,100,1,0,0,0,1,12,-12\n",
            flag(self.vsc_link.0),
            self.vsc_link.1
        );
        let statcom = format!("'S',6,0,1,0,0,1.01,{}\n", self.statcom_mva);
        let (system_wide, switches) = (since(34, "0\n"), since(34, "0\n"));
        format!(
            "0,100,{revision}\n\n\n{system_wide}{buses}0\n{loads}0\n{shunts}0\n{machines}0\n{lines}0\n{switches}{transformers}0\n\
             0\n{dc}0\n{vsc}0\n{tables}0\n0\n0\n0\n0\n0\n{statcom}0\n0\nQ\n"
        )
    }
}
