spa::domain! {
    mod fort {
        type Gun;
        pred manned(gun: Gun);
        pred safe = all(|gun: Gun| manned(gun));
        num ammo in 0..=10;

        action man(gun: Gun) { add: manned(gun); set: ammo -= 1; }
    }
}

fn main() {
    spa::problem!(domain: fort; init: safe);
    spa::problem!(domain: fort; init: ammo = 11);
    spa::problem!(domain: fort; goal: ammo = 3);
    spa::problem!(domain: fort; goal: all(|gun: Gnu| manned(gun)));
    spa::problem!(domain: fort; goal: {fort::safe()} || ammo > 1);
}
