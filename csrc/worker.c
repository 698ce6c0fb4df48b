// The loop that each lcore runs.
#include "engine.h"

#include <sched.h>
#include <sys/resource.h>

static void take_step(struct tg_worker *w, uint64_t step)
{
	struct tg_engine *e = w->engine;
	switch (step % TG_PHASES) {
	case TG_ARM:
		tg_stalls_start(&w->stalls);
		for (unsigned i = 0; i < w->n_receivers; i++)
			tg_receiver_start(w->receivers[i], e->trial.tag);
		break;
	case TG_RUN:
		for (unsigned i = 0; i < w->n_senders; i++)
			w->senders[i]->sending = true;
		for (unsigned i = 0; i < w->n_receivers; i++)
			w->receivers[i]->deadline = e->trial.start + e->trial.duration;
		break;
	default:
		w->trial_stalls = w->stalls;
		for (unsigned i = 0; i < w->n_senders; i++) {
			tg_sender_stop(w->senders[i]);
			// A marker that is still owed would read a tag that Go is rewriting.
			w->senders[i]->marker_sent = TG_OBSERVE(w->senders[i]->marker_wanted);
		}
		for (unsigned i = 0; i < w->n_receivers; i++)
			tg_receiver_stop(w->receivers[i]);
	}
	TG_PUBLISH(w->step, step);
	if (step % TG_PHASES == TG_STOP && e->sleepy)
		tg_engine_wake(e);
}

// lead moves the trial on to its next phase when the time has come.
static inline void lead(struct tg_engine *e, uint64_t step, uint64_t now)
{
	if (step % TG_PHASES == TG_ARM && tg_all_took(e, step)) {
		e->previous_end = e->drain.since;
		e->drain.since = 0;
		e->trial.start = rte_rdtsc();
		TG_PUBLISH(e->step, step + 1);
	} else if (step % TG_PHASES == TG_RUN) {
		bool due = now >= e->trial.start + e->trial.duration;
		if (unlikely(TG_OBSERVE(e->abort)) || (unlikely(due) && tg_drain_poll(e, now)))
			TG_PUBLISH(e->step, step + 1);
	}
}

int tg_worker_run(void *worker)
{
	struct tg_worker *w = worker;
	struct tg_engine *e = w->engine;
	const bool leads = w == e->workers[0];
	// Other processes then move to other CPUs. Without the privilege, nothing changes.
	if (!e->crowded)
		setpriority(PRIO_PROCESS, (id_t)rte_gettid(), PRIO_MIN);
	TG_PUBLISH(w->running, true);
	unsigned moved = 0;
	while (likely(!TG_OBSERVE(e->quit))) {
		uint64_t step = TG_OBSERVE(e->step);
		if (unlikely(step != w->step))
			take_step(w, step);

		uint64_t now = rte_rdtsc();
		if (step % TG_PHASES == TG_RUN)
			tg_stalls_note(&w->stalls,
			               now - TG_MAX(w->polled_at, TG_MIN(e->trial.start, now)),
			               moved);
		TG_PUBLISH(w->polled_at, now);
		moved = 0;
		for (unsigned i = 0; i < w->n_senders; i++)
			moved += tg_sender_poll(w->senders[i], &e->trial, now, w->stalls.total);
		if (leads && e->device != NULL)
			moved += tg_device_poll(e->device, now);
		for (unsigned i = 0; i < w->n_receivers; i++)
			moved += tg_receiver_poll(w->receivers[i], now);
		if (leads)
			lead(e, step, now);
		if (unlikely(e->crowded) && (e->contended || step % TG_PHASES != TG_RUN))
			sched_yield();
	}
	TG_PUBLISH(w->running, false);
	return 0;
}
