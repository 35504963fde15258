(** Generated from the book's proof files. Do not edit. *)

Require Export Meanings.

Class Parameters := {
  N_T : real;
  alpha : real;
  beta : real;
  delta : real;
  gamma : real;
  lambda : real;
  mu : real
}.

Record state := {
  S : real;
  E : real;
  I : real;
  Q : real;
  R : real;
  C : real
}.

Definition admissible {p : Parameters} :=
  N_T > 0 /\ alpha > 0 /\ beta > 0 /\ delta > 0 /\ gamma > 0 /\ lambda > 0 /\
  mu > 0.

Definition model {p : Parameters} : System state := {|
  compartments := [S; E; I; Q; R; C];
  velocity y := {|
    S := N_T * mu - I y * N_T * S y * beta - S y * (alpha + mu);
    E := I y * N_T * S y * beta - E y * (gamma + mu);
    I := E y * gamma - I y * (delta + mu);
    Q := I y * delta - Q y * (lambda + mu);
    R := Q y * lambda - R y * mu;
    C := S y * alpha - C y * mu
  |}
|}.

(** Of the model in zaghdani-prop-2-1-1.1.json *)
Definition never_negative :=
  forall p : Parameters, admissible ->
  stays_non_negative model.

(** From zaghdani-prop-2-1-1.1.json *)
Definition is_bounded :=
  forall p : Parameters, admissible ->
  stays_bounded model anywhere.

(** From zaghdani-thm-5-1.1.json *)
Definition dies_out :=
  forall p : Parameters, admissible ->
  let calR_0 := N_T * sqrt (beta * gamma * mu / (alpha + mu) / (delta + mu) / (gamma + mu)) in
  let point := {|
    S := N_T * mu / (alpha + mu);
    E := 0;
    I := 0;
    Q := 0;
    R := 0;
    C := N_T * alpha / (alpha + mu)
  |} in
  calR_0 <= 1 ->
  globally_stable model anywhere point.

(** From zaghdani-thm-5-2.1.json *)
Definition persists :=
  forall p : Parameters, admissible ->
  let calR_0 := N_T * sqrt (beta * gamma * mu / (alpha + mu) / (delta + mu) / (gamma + mu)) in
  let S_star := (delta + mu) * (gamma + mu) / N_T / beta / gamma in
  let I_star := (alpha + mu) * (calR_0 ^ 2 - 1) / N_T / beta in
  let E_star := I_star * (delta + mu) / gamma in
  let Q_star := I_star * delta / (lambda + mu) in
  let R_star := Q_star * lambda / mu in
  let C_star := S_star * alpha / mu in
  let point := {|
    S := S_star;
    E := E_star;
    I := I_star;
    Q := Q_star;
    R := R_star;
    C := C_star
  |} in
  let starts y := E y + I y > 0 in
  calR_0 > 1 ->
  globally_stable model starts point.

(** From zaghdani-thm-4-1-2.1.json *)
Definition not_unstable_at_one := ~ (
  forall p : Parameters, admissible ->
  let calR_0 := N_T * sqrt (beta * gamma * mu / (alpha + mu) / (delta + mu) / (gamma + mu)) in
  let point := {|
    S := N_T * mu / (alpha + mu);
    E := 0;
    I := 0;
    Q := 0;
    R := 0;
    C := N_T * alpha / (alpha + mu)
  |} in
  calR_0 >= 1 ->
  unstable model point).

(** For each theorem, some parameters and some solution meet the hypotheses. *)

Definition never_negative_has_a_case :=
  exists p : Parameters, admissible /\
  has_trajectory model anywhere.

Definition is_bounded_has_a_case :=
  exists p : Parameters, admissible /\
  has_trajectory model anywhere.

Definition dies_out_has_a_case :=
  exists p : Parameters, admissible /\
  let calR_0 := N_T * sqrt (beta * gamma * mu / (alpha + mu) / (delta + mu) / (gamma + mu)) in
  let point := {|
    S := N_T * mu / (alpha + mu);
    E := 0;
    I := 0;
    Q := 0;
    R := 0;
    C := N_T * alpha / (alpha + mu)
  |} in
  calR_0 <= 1 /\
  has_trajectory model anywhere.

Definition persists_has_a_case :=
  exists p : Parameters, admissible /\
  let calR_0 := N_T * sqrt (beta * gamma * mu / (alpha + mu) / (delta + mu) / (gamma + mu)) in
  let S_star := (delta + mu) * (gamma + mu) / N_T / beta / gamma in
  let I_star := (alpha + mu) * (calR_0 ^ 2 - 1) / N_T / beta in
  let E_star := I_star * (delta + mu) / gamma in
  let Q_star := I_star * delta / (lambda + mu) in
  let R_star := Q_star * lambda / mu in
  let C_star := S_star * alpha / mu in
  let point := {|
    S := S_star;
    E := E_star;
    I := I_star;
    Q := Q_star;
    R := R_star;
    C := C_star
  |} in
  let starts y := E y + I y > 0 in
  calR_0 > 1 /\
  has_trajectory model starts.
