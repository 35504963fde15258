(** Generated from the book's proof files. Do not edit. *)

Require Export Meanings.

Class Parameters := {
  N : real;
  beta : real;
  beta_w : real;
  c : real;
  epsilon : real;
  gamma : real;
  omega : real;
  sigma : real;
  theta : real
}.

Record state := {
  S : real;
  E : real;
  I : real;
  A : real;
  R : real;
  W : real
}.

Definition admissible {p : Parameters} :=
  N > 0 /\ beta > 0 /\ beta_w > 0 /\ c > 0 /\ epsilon > 0 /\ gamma > 0 /\
  omega > 0 /\ sigma > 0 /\ theta >= 0 /\ sigma < 1 /\ theta <= 1.

Definition model {p : Parameters} : System state := {|
  compartments := [S; E; I; A; R; W];
  velocity y := {|
    S := N - S y * W y * beta_w - S y * beta * (I y + A y * theta) - S y * c;
    E := S y * W y * beta_w + S y * beta * (I y + A y * theta) - E y * (c + omega);
    I := E y * omega * (1 - sigma) - I y * (c + gamma);
    A := E y * omega * sigma - A y * (c + gamma);
    R := gamma * (A y + I y) - R y * c;
    W := epsilon * (I y + A y * theta - W y)
  |}
|}.

(** Of the model in sayari-prop-2-1-1.1.json *)
Definition never_negative :=
  forall p : Parameters, admissible ->
  stays_non_negative model.

(** From sayari-prop-2-1-1.1.json, without its conditions on the start:
    S > 0 /\ E > 0 *)
Definition is_bounded :=
  forall p : Parameters, admissible ->
  stays_bounded model anywhere.

(** From sayari-thm-4-1.2.json *)
Definition dies_out :=
  forall p : Parameters, admissible ->
  let k_1 := c + omega in
  let k_2 := c + gamma in
  let q := omega * (sigma * theta + 1 - sigma) in
  let calR := N * q * (beta + beta_w) / c / k_1 / k_2 in
  let point := {| S := N / c; E := 0; I := 0; A := 0; R := 0; W := 0 |} in
  calR <= 1 ->
  globally_stable model anywhere point.

(** From sayari-thm-4-2.1.json *)
Definition persists :=
  forall p : Parameters, admissible ->
  let k_2 := c + gamma in
  let q := omega * (sigma * theta + 1 - sigma) in
  let k_1 := c + omega in
  let calR := N * q * (beta + beta_w) / c / k_1 / k_2 in
  let E_star := N * (1 - 1 / calR) / k_1 in
  let point := {|
    S := N / calR / c;
    E := E_star;
    I := E_star * omega * (1 - sigma) / k_2;
    A := E_star * omega * sigma / k_2;
    R := E_star * gamma * omega / c / k_2;
    W := E_star * q / k_2
  |} in
  let starts y := S y > 0 /\ E y > 0 in
  calR > 1 ->
  globally_stable model starts point.

(** From sayari-prop-2-1-2.1.json *)
Definition printed_bound_is_false := ~ (
  forall p : Parameters, admissible ->
  let P y := A y + E y + I y + R y + S y in
  let cbar := Rmin epsilon (c - epsilon) in
  let starts y := S y > 0 /\ E y > 0 in
  let region y := P y + W y <= N / cbar in
  attracting model starts region).

(** From sayari-prop-2-1-2.3.json, with the condition reversed, and the opposite conclusion *)
Definition printed_bound_fails :=
  forall p : Parameters, admissible ->
  let P y := A y + E y + I y + R y + S y in
  let cbar := Rmin epsilon (c - epsilon) in
  let starts y := S y > 0 /\ E y > 0 in
  let region y := P y + W y <= N / cbar in
  epsilon > c ->
  never_approached model starts region.

(** From sayari-prop-2-1-2.2.json *)
Definition printed_bound_is_kept :=
  forall p : Parameters, admissible ->
  let P y := A y + E y + I y + R y + S y in
  let cbar := Rmin epsilon (c - epsilon) in
  let region y := P y + W y <= N / cbar in
  c > epsilon ->
  invariant model region.

(** From sayari-prop-2-1-2.3.json *)
Definition printed_bound_attracts :=
  forall p : Parameters, admissible ->
  let P y := A y + E y + I y + R y + S y in
  let cbar := Rmin epsilon (c - epsilon) in
  let starts y := S y > 0 /\ E y > 0 in
  let region y := P y + W y <= N / cbar in
  c > epsilon ->
  attracting model starts region.

(** From sayari-prop-2-1-2.4.json *)
Definition our_bound_is_kept :=
  forall p : Parameters, admissible ->
  let P y := A y + E y + I y + R y + S y in
  let region y := P y <= N / c /\ W y <= N / c in
  invariant model region.

(** From sayari-prop-2-1-2.5.json *)
Definition our_bound_attracts :=
  forall p : Parameters, admissible ->
  let P y := A y + E y + I y + R y + S y in
  let region y := P y <= N / c /\ W y <= N / c in
  attracting model anywhere region.

(** For each theorem, some parameters and some solution meet the hypotheses. *)

Definition never_negative_has_a_case :=
  exists p : Parameters, admissible /\
  has_trajectory model anywhere.

Definition is_bounded_has_a_case :=
  exists p : Parameters, admissible /\
  has_trajectory model anywhere.

Definition dies_out_has_a_case :=
  exists p : Parameters, admissible /\
  let k_1 := c + omega in
  let k_2 := c + gamma in
  let q := omega * (sigma * theta + 1 - sigma) in
  let calR := N * q * (beta + beta_w) / c / k_1 / k_2 in
  let point := {| S := N / c; E := 0; I := 0; A := 0; R := 0; W := 0 |} in
  calR <= 1 /\
  has_trajectory model anywhere.

Definition persists_has_a_case :=
  exists p : Parameters, admissible /\
  let k_2 := c + gamma in
  let q := omega * (sigma * theta + 1 - sigma) in
  let k_1 := c + omega in
  let calR := N * q * (beta + beta_w) / c / k_1 / k_2 in
  let E_star := N * (1 - 1 / calR) / k_1 in
  let point := {|
    S := N / calR / c;
    E := E_star;
    I := E_star * omega * (1 - sigma) / k_2;
    A := E_star * omega * sigma / k_2;
    R := E_star * gamma * omega / c / k_2;
    W := E_star * q / k_2
  |} in
  let starts y := S y > 0 /\ E y > 0 in
  calR > 1 /\
  has_trajectory model starts.

Definition printed_bound_fails_has_a_case :=
  exists p : Parameters, admissible /\
  let P y := A y + E y + I y + R y + S y in
  let cbar := Rmin epsilon (c - epsilon) in
  let starts y := S y > 0 /\ E y > 0 in
  let region y := P y + W y <= N / cbar in
  epsilon > c /\
  has_trajectory model starts.

Definition printed_bound_is_kept_has_a_case :=
  exists p : Parameters, admissible /\
  let P y := A y + E y + I y + R y + S y in
  let cbar := Rmin epsilon (c - epsilon) in
  let region y := P y + W y <= N / cbar in
  c > epsilon /\
  has_trajectory model region.

Definition printed_bound_attracts_has_a_case :=
  exists p : Parameters, admissible /\
  let P y := A y + E y + I y + R y + S y in
  let cbar := Rmin epsilon (c - epsilon) in
  let starts y := S y > 0 /\ E y > 0 in
  let region y := P y + W y <= N / cbar in
  c > epsilon /\
  has_trajectory model starts.

Definition our_bound_is_kept_has_a_case :=
  exists p : Parameters, admissible /\
  let P y := A y + E y + I y + R y + S y in
  let region y := P y <= N / c /\ W y <= N / c in
  has_trajectory model region.

Definition our_bound_attracts_has_a_case :=
  exists p : Parameters, admissible /\
  let P y := A y + E y + I y + R y + S y in
  let region y := P y <= N / c /\ W y <= N / c in
  has_trajectory model anywhere.
