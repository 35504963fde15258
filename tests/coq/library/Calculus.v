(** Differential inequalities in one variable. All rest on the mean value theorem. *)

From Coq Require Export Lra Psatz.
From Coq Require Import Classical.
Require Export Meanings.

(** [in_the_end P] says that P holds at all late enough times. *)
Notation in_the_end := (Rbar_locally p_infty).

(** Proves a goal that is linear but for absolute values, by taking cases on their signs. *)
Ltac by_signs := unfold Rabs in *; repeat destruct Rcase_abs; lra.

Lemma derive_continuous (f : real -> real) t d : is_derive f t d -> continuous f t.
Proof. intro derivative. apply (ex_derive_continuous f). now exists d. Qed.

Lemma locally_iff (P : real -> Prop) t :
  locally t P <-> exists d, 0 < d /\ forall s, Rabs (s - t) < d -> P s.
Proof.
  split.
  - intros [[d positive] near]. now exists d.
  - intros (d & positive & near). now exists (mkposreal d positive).
Qed.

Lemma mean_value (f df : real -> real) a b :
  a <= b -> (forall t, a <= t <= b -> is_derive f t (df t)) ->
  exists c, a <= c <= b /\ f b - f a = df c * (b - a).
Proof.
  intros ordered derivative.
  generalize (MVT_gen f a b df). simpl. rewrite Rmin_left, Rmax_right by lra.
  intro theorem. apply theorem; intros t inside.
  - apply derivative. lra.
  - now apply continuity_pt_filterlim, (derive_continuous f t (df t)), derivative.
Qed.

Lemma slope_at_most (f df : real -> real) slope a b :
  a <= b -> (forall t, a <= t <= b -> is_derive f t (df t) /\ df t <= slope) ->
  f b - f a <= slope * (b - a).
Proof.
  intros ordered given.
  destruct (mean_value f df a b ordered) as (c & inside & ->); [apply given|].
  destruct (given c inside). nra.
Qed.

(** ** Comparison with f' = -k (f - l) *)

Lemma comparison (f df : real -> real) k l a b :
  a <= b -> (forall t, a <= t <= b -> is_derive f t (df t) /\ df t <= - k * (f t - l)) ->
  f b - l <= (f a - l) * exp (k * (a - b)).
Proof.
  intros ordered given.
  (* With the integrating factor, the function falls. *)
  assert (falls : (f b - l) * exp (k * (b - b)) - (f a - l) * exp (k * (a - b)) <= 0 * (b - a)).
  { apply (slope_at_most (fun t => (f t - l) * exp (k * (t - b)))
                         (fun t => (df t + k * (f t - l)) * exp (k * (t - b)))); trivial.
    intros t inside. destruct (given t inside) as [derivative bound]. split.
    - auto_derive; [now exists (df t)|].
      rewrite (is_derive_unique (fun s : real => f s) _ _ derivative). unfold Rminus. ring.
    - generalize (exp_pos (k * (t - b))). nra. }
  replace (k * (b - b)) with 0 in falls by ring. rewrite exp_0 in falls. lra.
Qed.

Lemma stays_below (f df : real -> real) k l a b :
  a <= b -> (forall t, a <= t <= b -> is_derive f t (df t) /\ df t <= - k * (f t - l)) ->
  f a <= l -> f b <= l.
Proof.
  intros ordered given start.
  generalize (comparison f df k l a b ordered given) (exp_pos (k * (a - b))). nra.
Qed.

Lemma ends_below (f df : real -> real) k l level :
  0 < k -> l < level ->
  in_the_end (fun t => is_derive f t (df t) /\ df t <= - k * (f t - l)) ->
  in_the_end (fun t => f t < level).
Proof.
  intros rate margin [T given].
  set (a := T + 1). set (wait := Rabs (f a - l) / (k * (level - l))).
  assert (0 <= wait) by (apply Rdiv_le_0_compat; [apply Rabs_pos|nra]).
  exists (a + wait). intros t late.
  assert (waited : Rabs (f a - l) < (t - a) * (k * (level - l))).
  { apply Rlt_div_l; [nra|]. fold wait. lra. }
  assert (decay : f t - l <= (f a - l) / exp (k * (t - a))).
  { unfold Rdiv. rewrite <- exp_Ropp. replace (- (k * (t - a))) with (k * (a - t)) by ring.
    apply (comparison f df); [lra|]. intros s inside. apply given. unfold a in inside. lra. }
  enough ((f a - l) / exp (k * (t - a)) < level - l) by lra.
  apply Rlt_div_l; [apply exp_pos|].
  generalize (exp_ineq1_le (k * (t - a))) (Rle_abs (f a - l)). nra.
Qed.

(** ** Touching zero *)

(** A function that has been non-negative cannot be at zero and rising. *)
Lemma rising_is_positive (f : real -> real) t d :
  0 < t -> (forall s, 0 <= s -> 0 <= f s) -> is_derive f t d -> (f t = 0 -> 0 < d) -> 0 < f t.
Proof.
  intros later sign derivative rising.
  destruct (sign t) as [positive|zero]; [lra|trivial|exfalso].
  apply is_derive_Reals in derivative.
  destruct (derivative d (rising (eq_sym zero))) as [[near ?] quotient]. simpl in quotient.
  set (h := - Rmin (near / 2) t).
  assert (- t <= h < 0 /\ - near < h) by (unfold h, Rmin; destruct Rle_dec; lra).
  assert (close : Rabs ((f (t + h) - f t) / h - d) < d) by (apply quotient; by_signs).
  assert (0 < (f (t + h) - f t) / h) by by_signs.
  assert (f (t + h) - f t = (f (t + h) - f t) / h * h) by (field; lra).
  assert (0 <= f (t + h)) by (apply sign; lra). nra.
Qed.

(** Grönwall's lemma, with a constant that is needed only near the zeros of p. *)
Lemma stays_zero (p dp : real -> real) :
  (forall t, 0 <= t -> is_derive p t (dp t) /\ 0 <= p t) ->
  (forall t, 0 <= t -> p t = 0 -> exists K, locally t (fun s => dp s <= K * p s)) ->
  p 0 = 0 -> forall b, 0 <= b -> p b = 0.
Proof.
  intros given growth start b later.
  (* Let m be the supremum of the zeros in [0, b]. *)
  destruct (completeness (fun t => 0 <= t <= b /\ p t = 0)) as (m & upper & least).
  { exists b. now intros t. } { exists 0. lra. }
  assert (0 <= m <= b) by (split; [apply upper; lra|apply least; now intros t]).
  destruct (given m) as [derivative sign]; [lra|].
  (* By continuity m is a zero. *)
  assert (zero : p m = 0).
  { destruct sign as [positive|]; [exfalso|lra].
    assert (near : locally m (fun s => 0 < p s)).
    { now apply (derive_continuous p m _ derivative), (open_gt 0). }
    apply locally_iff in near as (d & ? & near).
    enough (m <= m - d) by lra. apply least. intros t [inside vanishes].
    assert (t <= m) by now apply upper.
    apply Rnot_lt_le. intro. enough (0 < p t) by lra. apply near. by_signs. }
  (* So p stays zero a little longer, and m can only be b. *)
  destruct (growth m) as [K near]; [lra|trivial|].
  apply locally_iff in near as (d & ? & near).
  set (next := Rmin b (m + d / 2)).
  assert (m <= next <= b /\ next < m + d /\ (next <= m -> m = b)) as (? & ? & last)
    by (unfold next, Rmin; destruct Rle_dec; lra).
  rewrite <- last; trivial. apply upper. split; [lra|].
  apply Rle_antisym; [|apply given; lra].
  apply (stays_below p dp (- K) 0 m); try lra. intros t inside. split; [apply given; lra|].
  enough (dp t <= K * p t) by lra. apply near. by_signs.
Qed.

(** ** Barbălat's lemma, which stands in for LaSalle's principle *)

(** A non-negative function comes within any margin of its infimum. *)
Lemma nearly_least (V : real -> real) a margin :
  0 < margin -> (forall t, a <= t -> 0 <= V t) ->
  exists T, a <= T /\ forall t, a <= t -> V T - margin < V t.
Proof.
  intros positive sign.
  destruct (completeness (fun v => exists t, a <= t /\ v = - V t)) as (m & upper & least).
  { exists 0. intros v (t & late & ->). specialize (sign t late). lra. }
  { exists (- V a), a. lra. }
  apply NNPP. intro none. enough (m <= m - margin) by lra.
  apply least. intros v (T & late & ->). apply Rnot_lt_le. intro. apply none.
  exists T. split; trivial. intros t ?. enough (- V t <= m) by lra. apply upper. now exists t.
Qed.

(** Suppose that V >= 0 never rises, and falls at a definite rate while f is away from l. If f
    cannot rise arbitrarily fast, then f tends to l. *)
Lemma barbalat (V dV f df : real -> real) a l speed :
  0 < speed ->
  (forall t, a <= t -> is_derive V t (dV t) /\ 0 <= V t /\ dV t <= 0) ->
  (forall t, a <= t -> is_derive f t (df t) /\ df t <= speed) ->
  (forall eps, 0 < eps -> exists c, 0 < c /\
   forall t, a <= t -> - c < dV t -> Rabs (f t - l) < eps) ->
  forall eps, 0 < eps -> in_the_end (fun t => Rabs (f t - l) < eps).
Proof.
  intros ? descent slow definite eps ?.
  destruct (definite (eps / 2)) as (c & ? & near); [lra|].
  set (h := eps / 2 / speed).
  assert (0 < h) by (apply Rdiv_lt_0_compat; lra).
  assert (speed * h = eps / 2) by (unfold h; field; lra).
  destruct (nearly_least V a (c * h)) as (T & ? & flat); [nra|apply descent|].
  (* After T there is little left to fall, so f comes near l in every interval of length h. *)
  assert (visit : forall t, T <= t -> exists s, t <= s <= t + h /\ Rabs (f s - l) < eps / 2).
  { intros t late.
    assert (V t - V T <= 0 * (t - T)).
    { apply (slope_at_most V dV); trivial. intros s ?. split; apply descent; lra. }
    assert (V T - c * h < V (t + h)) by (apply flat; lra).
    destruct (mean_value V dV t (t + h)) as (s & ? & ?); [lra|intros; apply descent; lra|].
    exists s. split; trivial. apply near; nra. }
  (* A visit just before t bounds f(t) above, and one just after bounds it below. *)
  exists (T + h). intros t late.
  destruct (visit (t - h)) as (before & ? & ?), (visit t) as (after & ? & ?); try lra.
  assert (f t - f before <= speed * (t - before))
    by (apply (slope_at_most f df); [|intros; apply slow]; lra).
  assert (f after - f t <= speed * (after - t))
    by (apply (slope_at_most f df); [|intros; apply slow]; lra).
  assert (speed * (t - before) <= speed * h /\ speed * (after - t) <= speed * h) by nra.
  by_signs.
Qed.
