spa::domain! {
    mod fort {
        type Gun;
        pred manned(gun: Gun);
        pred alarm;
        pred safe = all(|gun: Gun| manned(gun));
        pred odd = alarm && !even;
        pred even = odd;

        action cheat { add: safe; }
        action untyped { pre: any(|gun| manned(gun)); add: alarm; }
        action escaped { pre: any(|gun: Gun| manned(gun)), manned(gun); add: alarm; }
        action everyone { add: manned(_); }
        action priced { if alarm { cost: 2; } add: alarm; }
        action otherwise { for gun: Gun if alarm { add: manned(gun); } else { del: alarm; } }
        action hollow { if alarm {} }
    }
}

fn main() {}
