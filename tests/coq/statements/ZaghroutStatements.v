(** Generated from the book's proof files. Do not edit. *)

Require Export Meanings.

Class Parameters := {
  alpha_1 : real;
  alpha_2 : real;
  beta : real;
  delta_1 : real;
  delta_2 : real;
  eta : real;
  gamma_1 : real;
  gamma_2 : real;
  gammabar : real;
  k : real;
  mu : real;
  pi : real;
  sigma : real
}.

Record state := {
  S : real;
  E : real;
  I : real;
  Phi : real;
  R : real
}.

Definition admissible {p : Parameters} :=
  alpha_1 > 0 /\ alpha_2 > 0 /\ beta > 0 /\ delta_1 > 0 /\ delta_2 > 0 /\ eta > 0 /\
  gamma_1 > 0 /\ gamma_2 > 0 /\ gammabar > 0 /\ k > 0 /\ mu > 0 /\ pi > 0 /\
  sigma > 0 /\ eta < 1 /\ delta_2 < delta_1.

Definition model {p : Parameters} : System state := {|
  compartments := [S; E; I; Phi; R];
  velocity y := {|
    S := pi - S y * mu - S y * (I y * beta / (I y * alpha_1 + 1) + Phi y * beta * eta / (Phi y * alpha_2 + 1));
    E := S y * (I y * beta / (I y * alpha_1 + 1) + Phi y * beta * eta / (Phi y * alpha_2 + 1)) - E y * (gammabar + k + mu);
    I := E y * k - I y * (delta_1 + gamma_1 + mu + sigma);
    Phi := E y * gammabar + I y * sigma - Phi y * (delta_2 + gamma_2 + mu);
    R := I y * gamma_1 + Phi y * gamma_2 - R y * mu
  |}
|}.

Definition admissible_every_eta {p : Parameters} :=
  alpha_1 >= 0 /\ alpha_2 >= 0 /\ beta > 0 /\ delta_1 > 0 /\ delta_2 > 0 /\ eta >= 0 /\
  gamma_1 > 0 /\ gamma_2 > 0 /\ gammabar > 0 /\ k > 0 /\ mu > 0 /\ pi > 0 /\
  sigma > 0.

Definition model_every_eta {p : Parameters} : System state := {|
  compartments := [S; E; I; Phi; R];
  velocity y := {|
    S := pi - S y * mu - S y * (I y * beta / (I y * alpha_1 + 1) + Phi y * beta * eta / (Phi y * alpha_2 + 1));
    E := S y * (I y * beta / (I y * alpha_1 + 1) + Phi y * beta * eta / (Phi y * alpha_2 + 1)) - E y * (gammabar + k + mu);
    I := E y * k - I y * (delta_1 + gamma_1 + mu + sigma);
    Phi := E y * gammabar + I y * sigma - Phi y * (delta_2 + gamma_2 + mu);
    R := I y * gamma_1 + Phi y * gamma_2 - R y * mu
  |}
|}.

Definition admissible_eta_zero {p : Parameters} :=
  alpha_1 > 0 /\ beta > 0 /\ delta_1 > 0 /\ delta_2 > 0 /\ gamma_1 > 0 /\ gamma_2 > 0 /\
  gammabar > 0 /\ k > 0 /\ mu > 0 /\ pi > 0 /\ sigma > 0 /\ delta_2 < delta_1.

Definition model_eta_zero {p : Parameters} : System state := {|
  compartments := [S; E; I; Phi; R];
  velocity y := {|
    S := pi - I y * S y * beta / (I y * alpha_1 + 1) - S y * mu;
    E := I y * S y * beta / (I y * alpha_1 + 1) - E y * (gammabar + k + mu);
    I := E y * k - I y * (delta_1 + gamma_1 + mu + sigma);
    Phi := E y * gammabar + I y * sigma - Phi y * (delta_2 + gamma_2 + mu);
    R := I y * gamma_1 + Phi y * gamma_2 - R y * mu
  |}
|}.

(** Of the model in zaghrout-thm-3.1.json *)
Definition never_negative :=
  forall p : Parameters, admissible ->
  stays_non_negative model.

(** Of the model in zaghrout-thm-3.1.json *)
Definition is_bounded :=
  forall p : Parameters, admissible ->
  stays_bounded model anywhere.

(** From zaghrout-thm-3.1.json, without its conditions on the start:
    E + I + Phi + R + S <= pi / mu *)
Definition dies_out :=
  forall p : Parameters, admissible ->
  let K_1 := gammabar + k + mu in
  let K_2 := delta_1 + gamma_1 + mu + sigma in
  let K_3 := delta_2 + gamma_2 + mu in
  let R_0 := beta * pi * (K_3 * k + eta * (K_2 * gammabar + k * sigma)) / K_1 / K_2 / K_3 / mu in
  let point := {| S := pi / mu; E := 0; I := 0; Phi := 0; R := 0 |} in
  R_0 <= 1 ->
  globally_stable model anywhere point.

(** From zaghrout-every-eta.1.json, with the starts and the conclusion of zaghrout-every-eta.2.json *)
Definition endemic_state :=
  forall p : Parameters, admissible_every_eta ->
  let K_1 := gammabar + k + mu in
  let K_2 := delta_1 + gamma_1 + mu + sigma in
  let K_3 := delta_2 + gamma_2 + mu in
  let R_0 := beta * pi * (K_3 * k + eta * (K_2 * gammabar + k * sigma)) / K_1 / K_2 / K_3 / mu in
  let region y := S y > 0 /\ E y > 0 /\ I y > 0 /\ Phi y > 0 /\ R y > 0 in
  R_0 > 1 ->
  exists point, only_equilibrium model_every_eta region point /\
  globally_stable model_every_eta (fun y => E y + I y + Phi y * eta > 0) point.

(** From zaghrout-every-eta.2.json *)
Definition persists :=
  forall p : Parameters, admissible_every_eta ->
  forall E_star I_star Phi_star R_star S_star : real,
  let K_1 := gammabar + k + mu in
  let K_2 := delta_1 + gamma_1 + mu + sigma in
  let K_3 := delta_2 + gamma_2 + mu in
  let R_0 := beta * pi * (K_3 * k + eta * (K_2 * gammabar + k * sigma)) / K_1 / K_2 / K_3 / mu in
  let point := {| S := S_star; E := E_star; I := I_star; Phi := Phi_star; R := R_star |} in
  let starts y := E y + I y + Phi y * eta > 0 in
  R_0 > 1 /\ E_star > 0 /\ I_star > 0 /\ Phi_star > 0 /\ R_star > 0 /\ S_star > 0 ->
  equilibrium model_every_eta point ->
  globally_stable model_every_eta starts point.

(** From zaghrout-thm-6.2.json *)
Definition endemic_state_eta_zero :=
  forall p : Parameters, admissible_eta_zero ->
  let K_1 := gammabar + k + mu in
  let K_2 := delta_1 + gamma_1 + mu + sigma in
  let Rbar_0 := beta * k * pi / K_1 / K_2 / mu in
  let region y := S y > 0 /\ E y > 0 /\ I y > 0 /\ Phi y > 0 /\ R y > 0 in
  Rbar_0 > 1 ->
  exists point, only_equilibrium model_eta_zero region point.

(** From zaghrout-thm-6.3.json *)
Definition persists_eta_zero :=
  forall p : Parameters, admissible_eta_zero ->
  forall E_star I_star Phi_star R_star S_star : real,
  let K_1 := gammabar + k + mu in
  let K_2 := delta_1 + gamma_1 + mu + sigma in
  let Rbar_0 := beta * k * pi / K_1 / K_2 / mu in
  let point := {| S := S_star; E := E_star; I := I_star; Phi := Phi_star; R := R_star |} in
  let starts y := E y + I y + Phi y + R y + S y <= pi / mu /\ E y + I y > 0 in
  Rbar_0 > 1 /\ E_star > 0 /\ I_star > 0 /\ Phi_star > 0 /\ R_star > 0 /\ S_star > 0 ->
  equilibrium model_eta_zero point ->
  globally_stable model_eta_zero starts point.

(** From zaghrout-thm-6.1.json *)
Definition not_from_every_start := ~ (
  forall p : Parameters, admissible_eta_zero ->
  forall E_star I_star Phi_star R_star S_star : real,
  let K_1 := gammabar + k + mu in
  let K_2 := delta_1 + gamma_1 + mu + sigma in
  let Rbar_0 := beta * k * pi / K_1 / K_2 / mu in
  let point := {| S := S_star; E := E_star; I := I_star; Phi := Phi_star; R := R_star |} in
  let starts y := E y + I y + Phi y + R y + S y <= pi / mu in
  Rbar_0 > 1 /\ E_star > 0 /\ I_star > 0 /\ Phi_star > 0 /\ R_star > 0 /\ S_star > 0 ->
  equilibrium model_eta_zero point ->
  globally_stable model_eta_zero starts point).

(** For each theorem, some parameters and some solution meet the hypotheses. *)

Definition never_negative_has_a_case :=
  exists p : Parameters, admissible /\
  has_trajectory model anywhere.

Definition is_bounded_has_a_case :=
  exists p : Parameters, admissible /\
  has_trajectory model anywhere.

Definition dies_out_has_a_case :=
  exists p : Parameters, admissible /\
  let K_1 := gammabar + k + mu in
  let K_2 := delta_1 + gamma_1 + mu + sigma in
  let K_3 := delta_2 + gamma_2 + mu in
  let R_0 := beta * pi * (K_3 * k + eta * (K_2 * gammabar + k * sigma)) / K_1 / K_2 / K_3 / mu in
  let point := {| S := pi / mu; E := 0; I := 0; Phi := 0; R := 0 |} in
  R_0 <= 1 /\
  has_trajectory model anywhere.

Definition endemic_state_has_a_case :=
  exists p : Parameters, admissible_every_eta /\
  let K_1 := gammabar + k + mu in
  let K_2 := delta_1 + gamma_1 + mu + sigma in
  let K_3 := delta_2 + gamma_2 + mu in
  let R_0 := beta * pi * (K_3 * k + eta * (K_2 * gammabar + k * sigma)) / K_1 / K_2 / K_3 / mu in
  let region y := S y > 0 /\ E y > 0 /\ I y > 0 /\ Phi y > 0 /\ R y > 0 in
  R_0 > 1 /\
  has_trajectory model_every_eta anywhere.

Definition persists_has_a_case :=
  exists p : Parameters, admissible_every_eta /\
  exists E_star I_star Phi_star R_star S_star : real,
  let K_1 := gammabar + k + mu in
  let K_2 := delta_1 + gamma_1 + mu + sigma in
  let K_3 := delta_2 + gamma_2 + mu in
  let R_0 := beta * pi * (K_3 * k + eta * (K_2 * gammabar + k * sigma)) / K_1 / K_2 / K_3 / mu in
  let point := {| S := S_star; E := E_star; I := I_star; Phi := Phi_star; R := R_star |} in
  let starts y := E y + I y + Phi y * eta > 0 in
  R_0 > 1 /\ E_star > 0 /\ I_star > 0 /\ Phi_star > 0 /\ R_star > 0 /\ S_star > 0 /\
  equilibrium model_every_eta point /\
  has_trajectory model_every_eta starts.

Definition endemic_state_eta_zero_has_a_case :=
  exists p : Parameters, admissible_eta_zero /\
  let K_1 := gammabar + k + mu in
  let K_2 := delta_1 + gamma_1 + mu + sigma in
  let Rbar_0 := beta * k * pi / K_1 / K_2 / mu in
  let region y := S y > 0 /\ E y > 0 /\ I y > 0 /\ Phi y > 0 /\ R y > 0 in
  Rbar_0 > 1 /\
  has_trajectory model_eta_zero anywhere.

Definition persists_eta_zero_has_a_case :=
  exists p : Parameters, admissible_eta_zero /\
  exists E_star I_star Phi_star R_star S_star : real,
  let K_1 := gammabar + k + mu in
  let K_2 := delta_1 + gamma_1 + mu + sigma in
  let Rbar_0 := beta * k * pi / K_1 / K_2 / mu in
  let point := {| S := S_star; E := E_star; I := I_star; Phi := Phi_star; R := R_star |} in
  let starts y := E y + I y + Phi y + R y + S y <= pi / mu /\ E y + I y > 0 in
  Rbar_0 > 1 /\ E_star > 0 /\ I_star > 0 /\ Phi_star > 0 /\ R_star > 0 /\ S_star > 0 /\
  equilibrium model_eta_zero point /\
  has_trajectory model_eta_zero starts.
