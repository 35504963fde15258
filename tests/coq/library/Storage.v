(** Lyapunov functions, built one compartment at a time.

    Write [gap u] for Volterra's distance of a quantity u from its resting value. We say that u
    responds to E with gain G if some W >= 0 has W' <= G gap E - gap u. Gains add, scale and pass
    down a chain of compartments just as the terms of R0 do. So a paper's file need only find the
    gain of its force of infection, and W is put together on the way. *)

Require Export Settling.

Section Storage.

Context {state : Type} (model : System state) (point : state).
Hypothesis rest : equilibrium model point.

(** The equation of X is X' = u - k X, with a constant k > 0. *)
Definition feeds (u : state -> real) (k : real) (X : state -> real) :=
  compartment model X /\ 0 < k /\ forall y, X (velocity model y) = u y - k * X y.

Lemma feeds_at_rest u k X : feeds u k X -> u point = k * X point.
Proof. intros (member & _ & equation). generalize (proj2 rest X member). rewrite equation. lra. Qed.

(** The states at which every logarithm is defined. *)
Definition inside (y : state) := forall X, compartment model X -> fits (X point) (X y).

Definition gap (u : state -> real) (y : state) := volterra (u point) (u y).

(** The derivative of [gap X] along solutions. *)
Definition drift (X : state -> real) (y : state) := (1 - X point / X y) * X (velocity model y).

(** Some W >= 0, which tends to 0 at the point, has W' <= supply. *)
Definition storage (supply : state -> real) :=
  exists W dW : state -> real,
    tends (around model point) W 0 /\
    (forall y, inside y -> 0 <= W y /\ dW y <= supply y) /\
    forall x t, solution model x -> 0 <= t -> inside (x t) ->
      is_derive (fun s => W (x s)) t (dW (x t)).

Lemma storage_weaken f g : storage f -> (forall y, inside y -> f y <= g y) -> storage g.
Proof.
  intros (W & dW & small & bounds & derivative) below. exists W, dW.
  split; [|split]; trivial. intros y fit. generalize (bounds y fit) (below y fit). lra.
Qed.

Lemma storage_zero : storage (fun _ => 0).
Proof.
  exists (fun _ => 0), (fun _ => 0). split; [apply (tends_constant _)|split]; intros.
  - lra.
  - exact (is_derive_const 0 t).
Qed.

Lemma storage_sum f g : storage f -> storage g -> storage (fun y => f y + g y).
Proof.
  intros (V & dV & small1 & bounds1 & ?) (W & dW & small2 & bounds2 & ?).
  exists (fun y => V y + W y), (fun y => dV y + dW y). split; [|split].
  - rewrite <- (Rplus_0_r 0). now apply (tends_sum _).
  - intros y fit. generalize (bounds1 y fit) (bounds2 y fit). lra.
  - intros. apply (is_derive_plus (fun s => V (x s))); auto.
Qed.

Lemma storage_scale c f : 0 <= c -> storage f -> storage (fun y => c * f y).
Proof.
  intros ? (W & dW & small & bounds & ?). exists (fun y => c * W y), (fun y => c * dW y).
  split; [|split].
  - rewrite <- (Rmult_0_r c). now apply (tends_product _); [apply (tends_constant _)|].
  - intros y fit. generalize (bounds y fit). nra.
  - intros. apply (is_derive_scal (fun s => W (x s))); auto.
Qed.

Lemma gap_continuous X : compartment model X -> tends (around model point) (gap X) 0.
Proof.
  intro member. replace 0 with (volterra (X point) (X point)) by (unfold volterra; ring).
  apply (tends_smooth _ (volterra (X point))); [now apply compartment_continuous|].
  eexists.
  apply (volterra_derive (fun v => v)); [|apply (is_derive_id (X point))].
  now apply fits_itself, rest.
Qed.

Lemma gap_derive X x t :
  compartment model X -> solution model x -> 0 <= t -> inside (x t) ->
  is_derive (fun s => gap X (x s)) t (drift X (x t)).
Proof. intros. apply (volterra_derive (fun s => X (x s))); auto. Qed.

Lemma storage_gap X : compartment model X -> storage (drift X).
Proof.
  intro member. exists (gap X), (drift X). split; [now apply gap_continuous|split].
  - intros y fit. split; [now apply volterra_sign, fit|lra].
  - intros. now apply gap_derive.
Qed.

Lemma drift_of_stage u k X y :
  feeds u k X -> formula (compartment model) u -> inside y -> drift X y <= gap u y - k * gap X y.
Proof.
  intros stage is_formula fit. pose proof (formula_fits _ _ is_formula point y fit) as input.
  unfold drift, gap. rewrite (feeds_at_rest _ _ _ stage) in *.
  destruct stage as (member & _ & ->). apply volterra_stage; auto.
Qed.

(** ** Gains *)

Variable E : state -> real.

Definition responds (u : state -> real) (gain : real) :=
  formula (compartment model) u /\ u point = gain * E point /\
  storage (fun y => gain * gap E y - gap u y).

Lemma responds_itself : compartment model E -> responds E 1.
Proof.
  split; [now constructor|split; [ring|]].
  apply (storage_weaken _ _ storage_zero). intros. lra.
Qed.

Lemma responds_sum u v G H : responds u G -> responds v H -> responds (fun y => u y + v y) (G + H).
Proof.
  intros (formula1 & ? & one) (formula2 & ? & two). split; [now constructor|split; [lra|]].
  apply (storage_weaken _ _ (storage_sum _ _ one two)). intros y fit.
  generalize (volterra_sum _ _ _ _ (formula_fits _ _ formula1 point y fit)
                                   (formula_fits _ _ formula2 point y fit)).
  unfold gap. lra.
Qed.

Lemma responds_scale c u G : 0 <= c -> responds u G -> responds (fun y => c * u y) (c * G).
Proof.
  intros sign (is_formula & level & store).
  split; [apply a_product; [now apply a_constant|trivial]|split; [rewrite level; ring|]].
  apply (storage_weaken _ _ (storage_scale c _ sign store)). intros y fit.
  unfold gap. rewrite volterra_scale; [lra|trivial|now apply (formula_fits _ _ is_formula)].
Qed.

Lemma responds_saturated alpha u G :
  0 <= alpha -> responds u G ->
  responds (fun y => saturated alpha (u y)) (G / (u point * alpha + 1)).
Proof.
  intros sign (is_formula & level & store).
  assert (0 < / (u point * alpha + 1)).
  { apply Rinv_0_lt_compat. generalize (formula_sign _ _ is_formula point (proj1 rest)). nra. }
  split; [now constructor|split; [unfold saturated, Rdiv; rewrite level at 1; ring|]].
  apply (storage_weaken _ _ (storage_scale (/ (u point * alpha + 1)) _ ltac:(lra) store)).
  intros y fit.
  generalize (volterra_saturated alpha _ _ sign (formula_fits _ _ is_formula point y fit)).
  unfold gap. lra.
Qed.

Lemma responds_stage u k X G : feeds u k X -> responds u G -> responds X (G / k).
Proof.
  intros stage (is_formula & level & store). pose proof stage as (member & ? & _).
  assert (0 < / k) by now apply Rinv_0_lt_compat.
  split; [now constructor|split].
  - rewrite (feeds_at_rest _ _ _ stage) in level.
    apply Rmult_eq_reg_l with k; [rewrite level; field|]; lra.
  - apply (storage_weaken _ _ (storage_scale (/ k) _ ltac:(lra)
                                 (storage_sum _ _ store (storage_gap X member)))).
    intros y fit. pose proof (drift_of_stage _ _ _ y stage is_formula fit).
    replace (G / k * gap E y - gap X y) with (/ k * (G * gap E y - k * gap X y)) by (field; lra).
    apply Rmult_le_compat_l; lra.
Qed.

End Storage.
