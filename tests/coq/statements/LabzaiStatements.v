(** Generated from the book's proof files. Do not edit. *)

Require Export Meanings.

Class Parameters := {
  Lambda : real;
  N : real;
  alpha : real;
  beta : real;
  delta_1 : real;
  delta_2 : real;
  gamma : real;
  lambda : real;
  mu : real;
  theta : real
}.

Record state := {
  S : real;
  E : real;
  I : real;
  H : real;
  R : real
}.

Definition admissible {p : Parameters} :=
  Lambda > 0 /\ N > 0 /\ alpha > 0 /\ beta > 0 /\ delta_1 > 0 /\ delta_2 > 0 /\
  gamma > 0 /\ lambda > 0 /\ mu > 0 /\ theta > 0.

Definition model {p : Parameters} : System state := {|
  compartments := [S; E; I; H; R];
  velocity y := {|
    S := Lambda - E y * S y * beta / N - S y * mu;
    E := E y * S y * beta / N - E y * (alpha + mu + theta);
    I := E y * alpha - I y * (delta_1 + lambda + mu);
    H := I y * lambda - H y * (delta_2 + gamma + mu);
    R := E y * theta + H y * gamma - R y * mu
  |}
|}.

(** From labzai-thm-2.1.json *)
Definition never_negative :=
  forall p : Parameters, admissible ->
  stays_non_negative model.

(** Of the model in labzai-thm-2.1.json *)
Definition is_bounded :=
  forall p : Parameters, admissible ->
  stays_bounded model anywhere.

(** From labzai-thm-5.1.json, without its conditions on the start:
    E + H + I + R + S <= Lambda / mu *)
Definition dies_out :=
  forall p : Parameters, admissible ->
  let k_E := alpha + mu + theta in
  let R_0 := Lambda * beta / N / k_E / mu in
  let point := {| S := Lambda / mu; E := 0; I := 0; H := 0; R := 0 |} in
  R_0 <= 1 ->
  globally_stable model anywhere point.

(** From labzai-thm-6.1.json *)
Definition persists :=
  forall p : Parameters, admissible ->
  let k_E := alpha + mu + theta in
  let R_0 := Lambda * beta / N / k_E / mu in
  let S_star := N * k_E / beta in
  let E_star := N * mu * (R_0 - 1) / beta in
  let k_I := delta_1 + lambda + mu in
  let I_star := N * alpha * mu * (R_0 - 1) / beta / k_I in
  let k_H := delta_2 + gamma + mu in
  let H_star := I_star * lambda / k_H in
  let R_star := (E_star * theta + H_star * gamma) / mu in
  let point := {| S := S_star; E := E_star; I := I_star; H := H_star; R := R_star |} in
  let starts y := S y > 0 /\ E y > 0 in
  R_0 > 1 ->
  globally_stable model starts point.

(** For each theorem, some parameters and some solution meet the hypotheses. *)

Definition never_negative_has_a_case :=
  exists p : Parameters, admissible /\
  has_trajectory model anywhere.

Definition is_bounded_has_a_case :=
  exists p : Parameters, admissible /\
  has_trajectory model anywhere.

Definition dies_out_has_a_case :=
  exists p : Parameters, admissible /\
  let k_E := alpha + mu + theta in
  let R_0 := Lambda * beta / N / k_E / mu in
  let point := {| S := Lambda / mu; E := 0; I := 0; H := 0; R := 0 |} in
  R_0 <= 1 /\
  has_trajectory model anywhere.

Definition persists_has_a_case :=
  exists p : Parameters, admissible /\
  let k_E := alpha + mu + theta in
  let R_0 := Lambda * beta / N / k_E / mu in
  let S_star := N * k_E / beta in
  let E_star := N * mu * (R_0 - 1) / beta in
  let k_I := delta_1 + lambda + mu in
  let I_star := N * alpha * mu * (R_0 - 1) / beta / k_I in
  let k_H := delta_2 + gamma + mu in
  let H_star := I_star * lambda / k_H in
  let R_star := (E_star * theta + H_star * gamma) / mu in
  let point := {| S := S_star; E := E_star; I := I_star; H := H_star; R := R_star |} in
  let starts y := S y > 0 /\ E y > 0 in
  R_0 > 1 /\
  has_trajectory model starts.
