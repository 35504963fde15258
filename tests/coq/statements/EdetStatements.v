(** Generated from the book's proof files. Do not edit. *)

Require Export Meanings.

Class Parameters := {
  N : real;
  alpha : real;
  beta : real;
  delta : real;
  gamma : real;
  mu : real;
  r_1 : real;
  r_2 : real
}.

Record state := {
  S : real;
  E : real;
  I : real;
  Q : real;
  R : real
}.

Definition admissible {p : Parameters} :=
  N > 0 /\ alpha > 0 /\ beta > 0 /\ delta > 0 /\ gamma > 0 /\ mu > 0 /\
  r_1 > 0 /\ r_2 > 0.

Definition model {p : Parameters} : System state := {|
  compartments := [S; E; I; Q; R];
  velocity y := {|
    S := N * mu - I y * S y * gamma / N - S y * mu;
    E := I y * S y * gamma / N - E y * (alpha + beta + mu);
    I := E y * beta - I y * (delta + mu + r_1 + r_2);
    Q := E y * alpha - Q y * (delta + mu + r_1 + r_2);
    R := I y * (delta + r_1 + r_2) + Q y * (delta + r_1 + r_2) - R y * mu
  |}
|}.

(** Of the model in edet-thm-2-4.2.json *)
Definition never_negative :=
  forall p : Parameters, admissible ->
  stays_non_negative model.

(** Of the model in edet-thm-2-4.2.json *)
Definition is_bounded :=
  forall p : Parameters, admissible ->
  stays_bounded model anywhere.

(** From edet-thm-2-4.2.json *)
Definition dies_out :=
  forall p : Parameters, admissible ->
  let b := delta + mu + r_1 + r_2 in
  let c := alpha + beta + mu in
  let calR := beta * gamma / b / c in
  let point := {| S := N; E := 0; I := 0; Q := 0; R := 0 |} in
  calR <= 1 ->
  globally_stable model anywhere point.

(** From edet-thm-2-5.3.json, with the starts and the conclusion of edet-thm-2-5.2.json *)
Definition endemic_state :=
  forall p : Parameters, admissible ->
  let b := delta + mu + r_1 + r_2 in
  let c := alpha + beta + mu in
  let calR := beta * gamma / b / c in
  let Sbar := N * b * c / beta / gamma in
  let Ebar := N * mu / c - N * b * mu / beta / gamma in
  let Ibar := N * beta * mu / b / c - N * mu / gamma in
  let Qbar := N * alpha * mu / b / c - N * alpha * mu / beta / gamma in
  let Rbar := (Ibar + Qbar) * (b - mu) / mu in
  let point := {| S := Sbar; E := Ebar; I := Ibar; Q := Qbar; R := Rbar |} in
  let region y := I y > 0 in
  calR > 1 ->
  only_equilibrium model region point /\
  globally_stable model (fun y => E y + I y > 0) point.

(** From edet-thm-2-5.2.json *)
Definition persists :=
  forall p : Parameters, admissible ->
  forall Ebar Ibar Qbar Rbar Sbar : real,
  let point := {| S := Sbar; E := Ebar; I := Ibar; Q := Qbar; R := Rbar |} in
  let starts y := E y + I y > 0 in
  Ebar > 0 /\ Ibar > 0 /\ Qbar > 0 /\ Rbar > 0 /\ Sbar > 0 ->
  equilibrium model point ->
  globally_stable model starts point.

(** From edet-thm-2-2.2.json *)
Definition stable_below_one :=
  forall p : Parameters, admissible ->
  let b := delta + mu + r_1 + r_2 in
  let c := alpha + beta + mu in
  let calR := beta * gamma / b / c in
  let point := {| S := N; E := 0; I := 0; Q := 0; R := 0 |} in
  calR < 1 ->
  locally_stable model point.

(** From edet-thm-2-2.1.json *)
Definition not_always_unstable := ~ (
  forall p : Parameters, admissible ->
  let point := {| S := N; E := 0; I := 0; Q := 0; R := 0 |} in
  unstable model point).

(** From edet-thm-2-3.2.json *)
Definition endemic_stable :=
  forall p : Parameters, admissible ->
  forall Ebar Ibar Qbar Rbar Sbar : real,
  let point := {| S := Sbar; E := Ebar; I := Ibar; Q := Qbar; R := Rbar |} in
  Ebar > 0 /\ Ibar > 0 /\ Qbar > 0 /\ Rbar > 0 /\ Sbar > 0 ->
  equilibrium model point ->
  locally_stable model point.

(** From edet-thm-2-3.1.json *)
Definition endemic_not_unstable := ~ (
  forall p : Parameters, admissible ->
  forall Ebar Ibar Qbar Rbar Sbar : real,
  let point := {| S := Sbar; E := Ebar; I := Ibar; Q := Qbar; R := Rbar |} in
  Ebar > 0 /\ Ibar > 0 /\ Qbar > 0 /\ Rbar > 0 /\ Sbar > 0 ->
  equilibrium model point ->
  unstable model point).

(** From edet-abstract.1.json *)
Definition does_not_always_die_out := ~ (
  forall p : Parameters, admissible ->
  let starts y := E y + I y + Q y + R y + S y = N /\ S y > 0 /\ E y > 0 /\ I y > 0 /\ Q y > 0 /\ R y > 0 in
  let region y := E y = 0 /\ I y = 0 /\ Q y = 0 in
  attracting model starts region).

(** For each theorem, some parameters and some solution meet the hypotheses. *)

Definition never_negative_has_a_case :=
  exists p : Parameters, admissible /\
  has_trajectory model anywhere.

Definition is_bounded_has_a_case :=
  exists p : Parameters, admissible /\
  has_trajectory model anywhere.

Definition dies_out_has_a_case :=
  exists p : Parameters, admissible /\
  let b := delta + mu + r_1 + r_2 in
  let c := alpha + beta + mu in
  let calR := beta * gamma / b / c in
  let point := {| S := N; E := 0; I := 0; Q := 0; R := 0 |} in
  calR <= 1 /\
  has_trajectory model anywhere.

Definition endemic_state_has_a_case :=
  exists p : Parameters, admissible /\
  let b := delta + mu + r_1 + r_2 in
  let c := alpha + beta + mu in
  let calR := beta * gamma / b / c in
  let Sbar := N * b * c / beta / gamma in
  let Ebar := N * mu / c - N * b * mu / beta / gamma in
  let Ibar := N * beta * mu / b / c - N * mu / gamma in
  let Qbar := N * alpha * mu / b / c - N * alpha * mu / beta / gamma in
  let Rbar := (Ibar + Qbar) * (b - mu) / mu in
  let point := {| S := Sbar; E := Ebar; I := Ibar; Q := Qbar; R := Rbar |} in
  let region y := I y > 0 in
  calR > 1 /\
  has_trajectory model anywhere.

Definition persists_has_a_case :=
  exists p : Parameters, admissible /\
  exists Ebar Ibar Qbar Rbar Sbar : real,
  let point := {| S := Sbar; E := Ebar; I := Ibar; Q := Qbar; R := Rbar |} in
  let starts y := E y + I y > 0 in
  Ebar > 0 /\ Ibar > 0 /\ Qbar > 0 /\ Rbar > 0 /\ Sbar > 0 /\
  equilibrium model point /\
  has_trajectory model starts.

Definition stable_below_one_has_a_case :=
  exists p : Parameters, admissible /\
  let b := delta + mu + r_1 + r_2 in
  let c := alpha + beta + mu in
  let calR := beta * gamma / b / c in
  let point := {| S := N; E := 0; I := 0; Q := 0; R := 0 |} in
  calR < 1 /\
  has_trajectory model anywhere.

Definition endemic_stable_has_a_case :=
  exists p : Parameters, admissible /\
  exists Ebar Ibar Qbar Rbar Sbar : real,
  let point := {| S := Sbar; E := Ebar; I := Ibar; Q := Qbar; R := Rbar |} in
  Ebar > 0 /\ Ibar > 0 /\ Qbar > 0 /\ Rbar > 0 /\ Sbar > 0 /\
  equilibrium model point /\
  has_trajectory model anywhere.
