/* The CAN frames, in raw counts. Generated from headend.dbc by `make generated`: do not edit. */
#ifndef FRAMES_H
#define FRAMES_H

#include "link.h"

static inline int32_t frames_get(uint64_t word, int start, int length, bool is_signed) {
    int64_t sign = is_signed ? (int64_t)1 << (length - 1) : 0;
    return (int32_t)(((int64_t)(word >> start & (((uint64_t)1 << length) - 1)) ^ sign) - sign);
}

static inline uint64_t frames_put(int32_t raw, int32_t low, int32_t high, int start, int length) {
    raw = raw < low ? low : raw > high ? high : raw;
    return ((uint64_t)(uint32_t)raw & (((uint64_t)1 << length) - 1)) << start;
}

enum { REVERSER_NEUTRAL, REVERSER_FORWARD, REVERSER_REVERSE };
enum { AUTOMATIC_RELEASE, AUTOMATIC_MINIMUM, AUTOMATIC_SERVICE_ZONE, AUTOMATIC_FULL_SERVICE, AUTOMATIC_SUPPRESSION, AUTOMATIC_HANDLE_OFF, AUTOMATIC_EMERGENCY, AUTOMATIC_RUNNING, AUTOMATIC_FIRST_SERVICE, AUTOMATIC_LAP, AUTOMATIC_SERVICE };
enum { HEADLIGHT_BRIGHT, HEADLIGHT_DIM, HEADLIGHT_OFF, HEADLIGHT_NOT_FITTED };
enum { CUT_OUT_VALVE_FREIGHT, CUT_OUT_VALVE_PASSENGER, CUT_OUT_VALVE_OUT };
enum { VALVE_TYPE_ELECTRONIC, VALVE_TYPE_26, VALVE_TYPE_30, VALVE_TYPE_24RL };
enum { BUTTON_NONE, BUTTON_SOFT_1, BUTTON_SOFT_2, BUTTON_SOFT_3, BUTTON_SOFT_4, BUTTON_SOFT_5, BUTTON_SOFT_6, BUTTON_SOFT_7, BUTTON_SOFT_8, BUTTON_EOT_EMERGENCY, BUTTON_EOT_ARM, BUTTON_CAB_SIGNAL };

/* The handles. The brake valve hears the emergency position directly. */
#define STAND_CONTROLS ((frame_kind_t){0x070, 100, true})
typedef struct {
    int32_t throttle; /* x 1 notch */
    int32_t dynamic; /* x 0.1 notch */
    int32_t reverser;
    int32_t automatic;
    int32_t reduction_psi; /* x 0.1 psi */
    int32_t independent;
    int32_t bail;
    int32_t horn;
    int32_t bell;
    int32_t sand;
    int32_t fence;
    int32_t remote_throttle; /* x 1 notch */
    int32_t remote_dynamic; /* x 0.1 notch */
    int32_t radio;
    int32_t headlight;
} stand_controls_t;

static inline bool stand_controls_take(inbox_t *box, const can_frame_t *frame, uint32_t now_ms, stand_controls_t *into) {
    uint64_t word;
    if (!link_open(box, STAND_CONTROLS, frame, now_ms, &word)) return false;
    stand_controls_t got = {
        frames_get(word, 0, 4, false),
        frames_get(word, 4, 7, false),
        frames_get(word, 11, 2, false),
        frames_get(word, 13, 4, false),
        frames_get(word, 17, 9, false),
        frames_get(word, 26, 7, false),
        frames_get(word, 33, 1, false),
        frames_get(word, 34, 1, false),
        frames_get(word, 35, 1, false),
        frames_get(word, 36, 1, false),
        frames_get(word, 37, 1, false),
        frames_get(word, 38, 4, false),
        frames_get(word, 42, 7, false),
        frames_get(word, 49, 1, false),
        frames_get(word, 50, 2, false),
    };
    if (got.throttle < 0 || got.throttle > 8) return false;
    if (got.dynamic < 0 || got.dynamic > 80) return false;
    if (got.reverser < 0 || got.reverser > 2) return false;
    if (got.automatic < 0 || got.automatic > 10) return false;
    if (got.independent < 0 || got.independent > 100) return false;
    if (got.remote_throttle < 0 || got.remote_throttle > 8) return false;
    if (got.remote_dynamic < 0 || got.remote_dynamic > 80) return false;
    link_accept(box, frame, now_ms);
    *into = got;
    return true;
}

static inline void stand_controls_send(outbox_t *box, const stand_controls_t *frame, uint32_t now_ms) {
    uint64_t word = 0;
    word |= frames_put(frame->throttle, 0, 8, 0, 4);
    word |= frames_put(frame->dynamic, 0, 80, 4, 7);
    word |= frames_put(frame->reverser, 0, 2, 11, 2);
    word |= frames_put(frame->automatic, 0, 10, 13, 4);
    word |= frames_put(frame->reduction_psi, 0, 511, 17, 9);
    word |= frames_put(frame->independent, 0, 100, 26, 7);
    word |= frames_put(frame->bail, 0, 1, 33, 1);
    word |= frames_put(frame->horn, 0, 1, 34, 1);
    word |= frames_put(frame->bell, 0, 1, 35, 1);
    word |= frames_put(frame->sand, 0, 1, 36, 1);
    word |= frames_put(frame->fence, 0, 1, 37, 1);
    word |= frames_put(frame->remote_throttle, 0, 8, 38, 4);
    word |= frames_put(frame->remote_dynamic, 0, 80, 42, 7);
    word |= frames_put(frame->radio, 0, 1, 49, 1);
    word |= frames_put(frame->headlight, 0, 3, 50, 2);
    link_send(box, STAND_CONTROLS, word, now_ms);
}

/* Also the onboard's heartbeat: without it the valve applies a penalty. */
#define BRAKE_COMMAND ((frame_kind_t){0x080, 100, true})
typedef struct {
    int32_t er_psi; /* x 0.1 psi */
    int32_t penalty_psi; /* x 1 psi */
    int32_t independent_psi; /* x 0.1 psi */
    int32_t cut_in;
    int32_t bail;
    int32_t penalty;
    int32_t emergency;
} brake_command_t;

static inline bool brake_command_take(inbox_t *box, const can_frame_t *frame, uint32_t now_ms, brake_command_t *into) {
    uint64_t word;
    if (!link_open(box, BRAKE_COMMAND, frame, now_ms, &word)) return false;
    brake_command_t got = {
        frames_get(word, 0, 11, false),
        frames_get(word, 11, 8, false),
        frames_get(word, 19, 10, false),
        frames_get(word, 29, 1, false),
        frames_get(word, 30, 1, false),
        frames_get(word, 31, 1, false),
        frames_get(word, 32, 1, false),
    };
    if (got.er_psi < 0 || got.er_psi > 1300) return false;
    if (got.penalty_psi < 0 || got.penalty_psi > 130) return false;
    if (got.independent_psi < 0 || got.independent_psi > 1000) return false;
    link_accept(box, frame, now_ms);
    *into = got;
    return true;
}

static inline void brake_command_send(outbox_t *box, const brake_command_t *frame, uint32_t now_ms) {
    uint64_t word = 0;
    word |= frames_put(frame->er_psi, 0, 1300, 0, 11);
    word |= frames_put(frame->penalty_psi, 0, 130, 11, 8);
    word |= frames_put(frame->independent_psi, 0, 1000, 19, 10);
    word |= frames_put(frame->cut_in, 0, 1, 29, 1);
    word |= frames_put(frame->bail, 0, 1, 30, 1);
    word |= frames_put(frame->penalty, 0, 1, 31, 1);
    word |= frames_put(frame->emergency, 0, 1, 32, 1);
    link_send(box, BRAKE_COMMAND, word, now_ms);
}

/* The gauges, and what the valve is doing. */
#define BRAKE_STATUS ((frame_kind_t){0x081, 100, true})
typedef struct {
    int32_t er_psi; /* x 0.1 psi */
    int32_t bp_psi; /* x 0.1 psi */
    int32_t bc_psi; /* x 0.1 psi */
    int32_t mr_psi; /* x 1 psi */
    int32_t flow_cfm; /* x 1 CFM */
    int32_t exhausting;
    int32_t penalty;
    int32_t emergency;
    int32_t watchdog;
} brake_status_t;

static inline bool brake_status_take(inbox_t *box, const can_frame_t *frame, uint32_t now_ms, brake_status_t *into) {
    uint64_t word;
    if (!link_open(box, BRAKE_STATUS, frame, now_ms, &word)) return false;
    brake_status_t got = {
        frames_get(word, 0, 11, false),
        frames_get(word, 11, 11, false),
        frames_get(word, 22, 10, false),
        frames_get(word, 32, 8, false),
        frames_get(word, 40, 8, false),
        frames_get(word, 48, 1, false),
        frames_get(word, 49, 1, false),
        frames_get(word, 50, 1, false),
        frames_get(word, 51, 1, false),
    };
    if (got.er_psi < 0 || got.er_psi > 1600) return false;
    if (got.bp_psi < 0 || got.bp_psi > 1600) return false;
    link_accept(box, frame, now_ms);
    *into = got;
    return true;
}

static inline void brake_status_send(outbox_t *box, const brake_status_t *frame, uint32_t now_ms) {
    uint64_t word = 0;
    word |= frames_put(frame->er_psi, 0, 1600, 0, 11);
    word |= frames_put(frame->bp_psi, 0, 1600, 11, 11);
    word |= frames_put(frame->bc_psi, 0, 1023, 22, 10);
    word |= frames_put(frame->mr_psi, 0, 255, 32, 8);
    word |= frames_put(frame->flow_cfm, 0, 255, 40, 8);
    word |= frames_put(frame->exhausting, 0, 1, 48, 1);
    word |= frames_put(frame->penalty, 0, 1, 49, 1);
    word |= frames_put(frame->emergency, 0, 1, 50, 1);
    word |= frames_put(frame->watchdog, 0, 1, 51, 1);
    link_send(box, BRAKE_STATUS, word, now_ms);
}

/* Without it the locomotive cuts its power and holds its dynamic brake. */
#define LOCOMOTIVE_COMMAND ((frame_kind_t){0x0a0, 100, true})
typedef struct {
    int32_t throttle; /* x 1 notch */
    int32_t dynamic; /* x 0.1 notch */
    int32_t reverser;
    int32_t remote_throttle; /* x 1 notch */
    int32_t remote_dynamic; /* x 0.1 notch */
    int32_t power_cut;
    int32_t horn;
    int32_t bell;
    int32_t sand;
} locomotive_command_t;

static inline bool locomotive_command_take(inbox_t *box, const can_frame_t *frame, uint32_t now_ms, locomotive_command_t *into) {
    uint64_t word;
    if (!link_open(box, LOCOMOTIVE_COMMAND, frame, now_ms, &word)) return false;
    locomotive_command_t got = {
        frames_get(word, 0, 4, false),
        frames_get(word, 4, 7, false),
        frames_get(word, 11, 2, false),
        frames_get(word, 13, 4, false),
        frames_get(word, 17, 7, false),
        frames_get(word, 24, 1, false),
        frames_get(word, 25, 1, false),
        frames_get(word, 26, 1, false),
        frames_get(word, 27, 1, false),
    };
    if (got.throttle < 0 || got.throttle > 8) return false;
    if (got.dynamic < 0 || got.dynamic > 80) return false;
    if (got.reverser < 0 || got.reverser > 2) return false;
    if (got.remote_throttle < 0 || got.remote_throttle > 8) return false;
    if (got.remote_dynamic < 0 || got.remote_dynamic > 80) return false;
    link_accept(box, frame, now_ms);
    *into = got;
    return true;
}

static inline void locomotive_command_send(outbox_t *box, const locomotive_command_t *frame, uint32_t now_ms) {
    uint64_t word = 0;
    word |= frames_put(frame->throttle, 0, 8, 0, 4);
    word |= frames_put(frame->dynamic, 0, 80, 4, 7);
    word |= frames_put(frame->reverser, 0, 2, 11, 2);
    word |= frames_put(frame->remote_throttle, 0, 8, 13, 4);
    word |= frames_put(frame->remote_dynamic, 0, 80, 17, 7);
    word |= frames_put(frame->power_cut, 0, 1, 24, 1);
    word |= frames_put(frame->horn, 0, 1, 25, 1);
    word |= frames_put(frame->bell, 0, 1, 26, 1);
    word |= frames_put(frame->sand, 0, 1, 27, 1);
    link_send(box, LOCOMOTIVE_COMMAND, word, now_ms);
}

/* The tachometer and the load meter. */
#define LOCOMOTIVE_STATUS ((frame_kind_t){0x0a1, 100, true})
typedef struct {
    int32_t speed_mph; /* x 0.01 mph */
    int32_t odometer_ft; /* x 0.1 ft */
    int32_t effort_klb; /* x 1 klb */
    int32_t pcs_open;
    int32_t wheel_slip;
    int32_t motors_hot;
    int32_t tachometer_failed;
    int32_t cab_signal;
} locomotive_status_t;

static inline bool locomotive_status_take(inbox_t *box, const can_frame_t *frame, uint32_t now_ms, locomotive_status_t *into) {
    uint64_t word;
    if (!link_open(box, LOCOMOTIVE_STATUS, frame, now_ms, &word)) return false;
    locomotive_status_t got = {
        frames_get(word, 0, 15, true),
        frames_get(word, 15, 20, false),
        frames_get(word, 35, 11, true),
        frames_get(word, 46, 1, false),
        frames_get(word, 47, 1, false),
        frames_get(word, 48, 1, false),
        frames_get(word, 49, 1, false),
        frames_get(word, 50, 1, false),
    };
    if (got.speed_mph < -16000 || got.speed_mph > 16000) return false;
    link_accept(box, frame, now_ms);
    *into = got;
    return true;
}

static inline void locomotive_status_send(outbox_t *box, const locomotive_status_t *frame, uint32_t now_ms) {
    uint64_t word = 0;
    word |= frames_put(frame->speed_mph, -16000, 16000, 0, 15);
    word |= frames_put(frame->odometer_ft, 0, 1048575, 15, 20);
    word |= frames_put(frame->effort_klb, -1024, 1023, 35, 11);
    word |= frames_put(frame->pcs_open, 0, 1, 46, 1);
    word |= frames_put(frame->wheel_slip, 0, 1, 47, 1);
    word |= frames_put(frame->motors_hot, 0, 1, 48, 1);
    word |= frames_put(frame->tachometer_failed, 0, 1, 49, 1);
    word |= frames_put(frame->cab_signal, 0, 1, 50, 1);
    link_send(box, LOCOMOTIVE_STATUS, word, now_ms);
}

/* The remote locomotives and helpers together. */
#define REMOTE_STATUS ((frame_kind_t){0x0a2, 500, true})
typedef struct {
    int32_t effort_klb; /* x 1 klb */
    int32_t link_lost;
} remote_status_t;

static inline bool remote_status_take(inbox_t *box, const can_frame_t *frame, uint32_t now_ms, remote_status_t *into) {
    uint64_t word;
    if (!link_open(box, REMOTE_STATUS, frame, now_ms, &word)) return false;
    remote_status_t got = {
        frames_get(word, 0, 11, true),
        frames_get(word, 11, 1, false),
    };
    link_accept(box, frame, now_ms);
    *into = got;
    return true;
}

static inline void remote_status_send(outbox_t *box, const remote_status_t *frame, uint32_t now_ms) {
    uint64_t word = 0;
    word |= frames_put(frame->effort_klb, -1024, 1023, 0, 11);
    word |= frames_put(frame->link_lost, 0, 1, 11, 1);
    link_send(box, REMOTE_STATUS, word, now_ms);
}

/* Without it the alerter lights and sounds. */
#define ALERTER_COMMAND ((frame_kind_t){0x0c0, 250, true})
typedef struct {
    int32_t lamp;
    int32_t sounder;
} alerter_command_t;

static inline bool alerter_command_take(inbox_t *box, const can_frame_t *frame, uint32_t now_ms, alerter_command_t *into) {
    uint64_t word;
    if (!link_open(box, ALERTER_COMMAND, frame, now_ms, &word)) return false;
    alerter_command_t got = {
        frames_get(word, 0, 1, false),
        frames_get(word, 1, 1, false),
    };
    link_accept(box, frame, now_ms);
    *into = got;
    return true;
}

static inline void alerter_command_send(outbox_t *box, const alerter_command_t *frame, uint32_t now_ms) {
    uint64_t word = 0;
    word |= frames_put(frame->lamp, 0, 1, 0, 1);
    word |= frames_put(frame->sounder, 0, 1, 1, 1);
    link_send(box, ALERTER_COMMAND, word, now_ms);
}

/* The reset button, and the state of the lamp and sounder. */
#define ALERTER_STATUS ((frame_kind_t){0x0c1, 250, true})
typedef struct {
    int32_t presses;
    int32_t lamp;
    int32_t sounder;
} alerter_status_t;

static inline bool alerter_status_take(inbox_t *box, const can_frame_t *frame, uint32_t now_ms, alerter_status_t *into) {
    uint64_t word;
    if (!link_open(box, ALERTER_STATUS, frame, now_ms, &word)) return false;
    alerter_status_t got = {
        frames_get(word, 0, 4, false),
        frames_get(word, 4, 1, false),
        frames_get(word, 5, 1, false),
    };
    link_accept(box, frame, now_ms);
    *into = got;
    return true;
}

static inline void alerter_status_send(outbox_t *box, const alerter_status_t *frame, uint32_t now_ms) {
    uint64_t word = 0;
    word |= frames_put(frame->presses, 0, 15, 0, 4);
    word |= frames_put(frame->lamp, 0, 1, 4, 1);
    word |= frames_put(frame->sounder, 0, 1, 5, 1);
    link_send(box, ALERTER_STATUS, word, now_ms);
}

/* Set-up switches, the head-of-train dials, and push buttons. */
#define STAND_SWITCHES ((frame_kind_t){0x100, 250, true})
typedef struct {
    int32_t regulating_psi; /* x 1 psi */
    int32_t cut_out_valve;
    int32_t valve_type;
    int32_t trail;
    int32_t isolated;
    int32_t ptc_penalty_cut_out;
    int32_t ptc_emergency_cut_out;
    int32_t ptc_horn_cut_out;
    int32_t eot_id;
    int32_t button;
    int32_t presses;
    int32_t slow_speed;
    int32_t overspeed_cut_out;
} stand_switches_t;

static inline bool stand_switches_take(inbox_t *box, const can_frame_t *frame, uint32_t now_ms, stand_switches_t *into) {
    uint64_t word;
    if (!link_open(box, STAND_SWITCHES, frame, now_ms, &word)) return false;
    stand_switches_t got = {
        frames_get(word, 0, 7, false),
        frames_get(word, 7, 2, false),
        frames_get(word, 9, 2, false),
        frames_get(word, 11, 1, false),
        frames_get(word, 12, 1, false),
        frames_get(word, 13, 1, false),
        frames_get(word, 14, 1, false),
        frames_get(word, 15, 1, false),
        frames_get(word, 16, 17, false),
        frames_get(word, 33, 4, false),
        frames_get(word, 37, 4, false),
        frames_get(word, 41, 1, false),
        frames_get(word, 42, 1, false),
    };
    if (got.regulating_psi < 40 || got.regulating_psi > 125) return false;
    if (got.cut_out_valve < 0 || got.cut_out_valve > 2) return false;
    if (got.eot_id < 0 || got.eot_id > 99999) return false;
    if (got.button < 0 || got.button > 11) return false;
    link_accept(box, frame, now_ms);
    *into = got;
    return true;
}

static inline void stand_switches_send(outbox_t *box, const stand_switches_t *frame, uint32_t now_ms) {
    uint64_t word = 0;
    word |= frames_put(frame->regulating_psi, 40, 125, 0, 7);
    word |= frames_put(frame->cut_out_valve, 0, 2, 7, 2);
    word |= frames_put(frame->valve_type, 0, 3, 9, 2);
    word |= frames_put(frame->trail, 0, 1, 11, 1);
    word |= frames_put(frame->isolated, 0, 1, 12, 1);
    word |= frames_put(frame->ptc_penalty_cut_out, 0, 1, 13, 1);
    word |= frames_put(frame->ptc_emergency_cut_out, 0, 1, 14, 1);
    word |= frames_put(frame->ptc_horn_cut_out, 0, 1, 15, 1);
    word |= frames_put(frame->eot_id, 0, 99999, 16, 17);
    word |= frames_put(frame->button, 0, 11, 33, 4);
    word |= frames_put(frame->presses, 0, 15, 37, 4);
    word |= frames_put(frame->slow_speed, 0, 1, 41, 1);
    word |= frames_put(frame->overspeed_cut_out, 0, 1, 42, 1);
    link_send(box, STAND_SWITCHES, word, now_ms);
}

/* What the brake valve's transducers would sense. */
#define PLANT_AIR ((frame_kind_t){0x600, 100, false})
typedef struct {
    int32_t er_psi; /* x 0.1 psi */
    int32_t bp_psi; /* x 0.1 psi */
    int32_t bc_psi; /* x 0.1 psi */
    int32_t mr_psi; /* x 1 psi */
    int32_t flow_cfm; /* x 1 CFM */
    int32_t exhausting;
    int32_t venting;
} plant_air_t;

static inline bool plant_air_take(inbox_t *box, const can_frame_t *frame, uint32_t now_ms, plant_air_t *into) {
    uint64_t word;
    if (!link_open(box, PLANT_AIR, frame, now_ms, &word)) return false;
    plant_air_t got = {
        frames_get(word, 0, 11, false),
        frames_get(word, 11, 11, false),
        frames_get(word, 22, 10, false),
        frames_get(word, 32, 8, false),
        frames_get(word, 40, 8, false),
        frames_get(word, 48, 1, false),
        frames_get(word, 49, 1, false),
    };
    if (got.er_psi < 0 || got.er_psi > 1600) return false;
    if (got.bp_psi < 0 || got.bp_psi > 1600) return false;
    link_accept(box, frame, now_ms);
    *into = got;
    return true;
}

static inline void plant_air_send(outbox_t *box, const plant_air_t *frame, uint32_t now_ms) {
    uint64_t word = 0;
    word |= frames_put(frame->er_psi, 0, 1600, 0, 11);
    word |= frames_put(frame->bp_psi, 0, 1600, 11, 11);
    word |= frames_put(frame->bc_psi, 0, 1023, 22, 10);
    word |= frames_put(frame->mr_psi, 0, 255, 32, 8);
    word |= frames_put(frame->flow_cfm, 0, 255, 40, 8);
    word |= frames_put(frame->exhausting, 0, 1, 48, 1);
    word |= frames_put(frame->venting, 0, 1, 49, 1);
    link_send(box, PLANT_AIR, word, now_ms);
}

/* What the locomotive's sensors would sense. */
#define PLANT_MOTION ((frame_kind_t){0x601, 100, false})
typedef struct {
    int32_t speed_mph; /* x 0.01 mph */
    int32_t odometer_ft; /* x 0.1 ft */
    int32_t effort_klb; /* x 1 klb */
    int32_t remote_effort_klb; /* x 1 klb */
    int32_t wheel_slip;
    int32_t motors_hot;
    int32_t link_lost;
    int32_t tachometer_failed;
    int32_t cab_signal;
} plant_motion_t;

static inline bool plant_motion_take(inbox_t *box, const can_frame_t *frame, uint32_t now_ms, plant_motion_t *into) {
    uint64_t word;
    if (!link_open(box, PLANT_MOTION, frame, now_ms, &word)) return false;
    plant_motion_t got = {
        frames_get(word, 0, 15, true),
        frames_get(word, 15, 20, false),
        frames_get(word, 35, 11, true),
        frames_get(word, 46, 11, true),
        frames_get(word, 57, 1, false),
        frames_get(word, 58, 1, false),
        frames_get(word, 59, 1, false),
        frames_get(word, 60, 1, false),
        frames_get(word, 61, 1, false),
    };
    if (got.speed_mph < -16000 || got.speed_mph > 16000) return false;
    link_accept(box, frame, now_ms);
    *into = got;
    return true;
}

static inline void plant_motion_send(outbox_t *box, const plant_motion_t *frame, uint32_t now_ms) {
    uint64_t word = 0;
    word |= frames_put(frame->speed_mph, -16000, 16000, 0, 15);
    word |= frames_put(frame->odometer_ft, 0, 1048575, 15, 20);
    word |= frames_put(frame->effort_klb, -1024, 1023, 35, 11);
    word |= frames_put(frame->remote_effort_klb, -1024, 1023, 46, 11);
    word |= frames_put(frame->wheel_slip, 0, 1, 57, 1);
    word |= frames_put(frame->motors_hot, 0, 1, 58, 1);
    word |= frames_put(frame->link_lost, 0, 1, 59, 1);
    word |= frames_put(frame->tachometer_failed, 0, 1, 60, 1);
    word |= frames_put(frame->cab_signal, 0, 1, 61, 1);
    link_send(box, PLANT_MOTION, word, now_ms);
}

/* Where the antenna is. It is sent just before PlantSky. */
#define PLANT_POSITION ((frame_kind_t){0x602, 1000, false})
typedef struct {
    int32_t lat; /* x 1e-07 deg */
    int32_t lon; /* x 1e-07 deg */
} plant_position_t;

static inline bool plant_position_take(inbox_t *box, const can_frame_t *frame, uint32_t now_ms, plant_position_t *into) {
    uint64_t word;
    if (!link_open(box, PLANT_POSITION, frame, now_ms, &word)) return false;
    plant_position_t got = {
        frames_get(word, 0, 31, true),
        frames_get(word, 31, 32, true),
    };
    if (got.lat < -900000000 || got.lat > 900000000) return false;
    if (got.lon < -1800000000 || got.lon > 1800000000) return false;
    link_accept(box, frame, now_ms);
    *into = got;
    return true;
}

static inline void plant_position_send(outbox_t *box, const plant_position_t *frame, uint32_t now_ms) {
    uint64_t word = 0;
    word |= frames_put(frame->lat, -900000000, 900000000, 0, 31);
    word |= frames_put(frame->lon, -1800000000, 1800000000, 31, 32);
    link_send(box, PLANT_POSITION, word, now_ms);
}

/* Each one calls for a fix. */
#define PLANT_SKY ((frame_kind_t){0x603, 1000, false})
typedef struct {
    int32_t time_s; /* x 1 s */
    int32_t speed_mph; /* x 0.01 mph */
    int32_t course_deg; /* x 0.1 deg */
    int32_t visible;
} plant_sky_t;

static inline bool plant_sky_take(inbox_t *box, const can_frame_t *frame, uint32_t now_ms, plant_sky_t *into) {
    uint64_t word;
    if (!link_open(box, PLANT_SKY, frame, now_ms, &word)) return false;
    plant_sky_t got = {
        frames_get(word, 0, 17, false),
        frames_get(word, 17, 14, false),
        frames_get(word, 31, 12, false),
        frames_get(word, 43, 1, false),
    };
    if (got.time_s < 0 || got.time_s > 86399) return false;
    if (got.speed_mph < 0 || got.speed_mph > 16000) return false;
    if (got.course_deg < 0 || got.course_deg > 3600) return false;
    link_accept(box, frame, now_ms);
    *into = got;
    return true;
}

static inline void plant_sky_send(outbox_t *box, const plant_sky_t *frame, uint32_t now_ms) {
    uint64_t word = 0;
    word |= frames_put(frame->time_s, 0, 86399, 0, 17);
    word |= frames_put(frame->speed_mph, 0, 16000, 17, 14);
    word |= frames_put(frame->course_deg, 0, 3600, 31, 12);
    word |= frames_put(frame->visible, 0, 1, 43, 1);
    link_send(box, PLANT_SKY, word, now_ms);
}

/* What the end-of-train device would sense. */
#define PLANT_REAR ((frame_kind_t){0x604, 500, false})
typedef struct {
    int32_t bp_psi; /* x 0.1 psi */
    int32_t moving;
} plant_rear_t;

static inline bool plant_rear_take(inbox_t *box, const can_frame_t *frame, uint32_t now_ms, plant_rear_t *into) {
    uint64_t word;
    if (!link_open(box, PLANT_REAR, frame, now_ms, &word)) return false;
    plant_rear_t got = {
        frames_get(word, 0, 11, false),
        frames_get(word, 11, 1, false),
    };
    if (got.bp_psi < 0 || got.bp_psi > 1600) return false;
    link_accept(box, frame, now_ms);
    *into = got;
    return true;
}

static inline void plant_rear_send(outbox_t *box, const plant_rear_t *frame, uint32_t now_ms) {
    uint64_t word = 0;
    word |= frames_put(frame->bp_psi, 0, 1600, 0, 11);
    word |= frames_put(frame->moving, 0, 1, 11, 1);
    link_send(box, PLANT_REAR, word, now_ms);
}

/* The brake valve's magnet valves. Without it the train's pipe is drained at a service rate. */
#define PLANT_VALVE ((frame_kind_t){0x610, 100, false})
typedef struct {
    int32_t er_psi; /* x 0.1 psi */
    int32_t independent_psi; /* x 0.1 psi */
    int32_t cut_in;
    int32_t bail;
    int32_t penalty;
    int32_t vent;
} plant_valve_t;

static inline bool plant_valve_take(inbox_t *box, const can_frame_t *frame, uint32_t now_ms, plant_valve_t *into) {
    uint64_t word;
    if (!link_open(box, PLANT_VALVE, frame, now_ms, &word)) return false;
    plant_valve_t got = {
        frames_get(word, 0, 11, false),
        frames_get(word, 11, 10, false),
        frames_get(word, 21, 1, false),
        frames_get(word, 22, 1, false),
        frames_get(word, 23, 1, false),
        frames_get(word, 24, 1, false),
    };
    if (got.er_psi < 0 || got.er_psi > 1300) return false;
    if (got.independent_psi < 0 || got.independent_psi > 1000) return false;
    link_accept(box, frame, now_ms);
    *into = got;
    return true;
}

static inline void plant_valve_send(outbox_t *box, const plant_valve_t *frame, uint32_t now_ms) {
    uint64_t word = 0;
    word |= frames_put(frame->er_psi, 0, 1300, 0, 11);
    word |= frames_put(frame->independent_psi, 0, 1000, 11, 10);
    word |= frames_put(frame->cut_in, 0, 1, 21, 1);
    word |= frames_put(frame->bail, 0, 1, 22, 1);
    word |= frames_put(frame->penalty, 0, 1, 23, 1);
    word |= frames_put(frame->vent, 0, 1, 24, 1);
    link_send(box, PLANT_VALVE, word, now_ms);
}

/* What the locomotives are doing. Without it they idle. */
#define PLANT_TRACTION ((frame_kind_t){0x611, 100, false})
typedef struct {
    int32_t throttle; /* x 1 notch */
    int32_t dynamic; /* x 0.1 notch */
    int32_t reverser;
    int32_t remote_throttle; /* x 1 notch */
    int32_t remote_dynamic; /* x 0.1 notch */
    int32_t pcs_open;
    int32_t horn;
    int32_t bell;
    int32_t sand;
} plant_traction_t;

static inline bool plant_traction_take(inbox_t *box, const can_frame_t *frame, uint32_t now_ms, plant_traction_t *into) {
    uint64_t word;
    if (!link_open(box, PLANT_TRACTION, frame, now_ms, &word)) return false;
    plant_traction_t got = {
        frames_get(word, 0, 4, false),
        frames_get(word, 4, 7, false),
        frames_get(word, 11, 2, false),
        frames_get(word, 13, 4, false),
        frames_get(word, 17, 7, false),
        frames_get(word, 24, 1, false),
        frames_get(word, 25, 1, false),
        frames_get(word, 26, 1, false),
        frames_get(word, 27, 1, false),
    };
    if (got.throttle < 0 || got.throttle > 8) return false;
    if (got.dynamic < 0 || got.dynamic > 80) return false;
    if (got.reverser < 0 || got.reverser > 2) return false;
    if (got.remote_throttle < 0 || got.remote_throttle > 8) return false;
    if (got.remote_dynamic < 0 || got.remote_dynamic > 80) return false;
    link_accept(box, frame, now_ms);
    *into = got;
    return true;
}

static inline void plant_traction_send(outbox_t *box, const plant_traction_t *frame, uint32_t now_ms) {
    uint64_t word = 0;
    word |= frames_put(frame->throttle, 0, 8, 0, 4);
    word |= frames_put(frame->dynamic, 0, 80, 4, 7);
    word |= frames_put(frame->reverser, 0, 2, 11, 2);
    word |= frames_put(frame->remote_throttle, 0, 8, 13, 4);
    word |= frames_put(frame->remote_dynamic, 0, 80, 17, 7);
    word |= frames_put(frame->pcs_open, 0, 1, 24, 1);
    word |= frames_put(frame->horn, 0, 1, 25, 1);
    word |= frames_put(frame->bell, 0, 1, 26, 1);
    word |= frames_put(frame->sand, 0, 1, 27, 1);
    link_send(box, PLANT_TRACTION, word, now_ms);
}

/* The end-of-train device's emergency valve. */
#define PLANT_REAR_VALVE ((frame_kind_t){0x612, 500, false})
typedef struct {
    int32_t vent;
} plant_rear_valve_t;

static inline bool plant_rear_valve_take(inbox_t *box, const can_frame_t *frame, uint32_t now_ms, plant_rear_valve_t *into) {
    uint64_t word;
    if (!link_open(box, PLANT_REAR_VALVE, frame, now_ms, &word)) return false;
    plant_rear_valve_t got = {
        frames_get(word, 0, 1, false),
    };
    link_accept(box, frame, now_ms);
    *into = got;
    return true;
}

static inline void plant_rear_valve_send(outbox_t *box, const plant_rear_valve_t *frame, uint32_t now_ms) {
    uint64_t word = 0;
    word |= frames_put(frame->vent, 0, 1, 0, 1);
    link_send(box, PLANT_REAR_VALVE, word, now_ms);
}

/* Optional. It tells the train's side which onboard on a shared broker is on this bus. */
#define ONBOARD_SESSION ((frame_kind_t){0x620, 500, false})
typedef struct {
    int32_t session_tag;
} onboard_session_t;

static inline bool onboard_session_take(inbox_t *box, const can_frame_t *frame, uint32_t now_ms, onboard_session_t *into) {
    uint64_t word;
    if (!link_open(box, ONBOARD_SESSION, frame, now_ms, &word)) return false;
    onboard_session_t got = {
        frames_get(word, 0, 30, false),
    };
    link_accept(box, frame, now_ms);
    *into = got;
    return true;
}

static inline void onboard_session_send(outbox_t *box, const onboard_session_t *frame, uint32_t now_ms) {
    uint64_t word = 0;
    word |= frames_put(frame->session_tag, 0, 1073741823, 0, 30);
    link_send(box, ONBOARD_SESSION, word, now_ms);
}

#endif
