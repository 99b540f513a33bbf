/* The brake valve. Pressures are in tenths of a psi, but for penalty_psi, which is in whole ones. */
#include "device.h"
#include "frames.h"

enum { UNTOLD_PENALTY_PSI = 26 }; /* if no onboard has ever said how deep a penalty is */

static struct valve {
    inbox_t air_in, command_in, stand_in;
    plant_air_t air;
    brake_command_t command;
    stand_controls_t stand;
    bool watchdog, handle_vented;
} valve;
static outbox_t magnets_out, status_out;

static void hold_what_is_found(uint32_t now_ms) {
    int32_t penalty_psi = valve.air.er_psi / 10 - UNTOLD_PENALTY_PSI;
    valve.command = (brake_command_t){
        .er_psi = valve.air.er_psi,
        .penalty_psi = penalty_psi < 0 ? 0 : penalty_psi,
        .independent_psi = valve.air.bc_psi,
        .cut_in = true,
    };
    valve.command_in.heard_ms = now_ms;
}

void device_hear(const can_frame_t *frame, uint32_t now_ms) {
    bool had_air = valve.air_in.heard;
    if (plant_air_take(&valve.air_in, frame, now_ms, &valve.air) && !had_air &&
        !valve.command_in.heard) {
        hold_what_is_found(now_ms);
    }
    brake_command_take(&valve.command_in, frame, now_ms, &valve.command);
    stand_controls_take(&valve.stand_in, frame, now_ms, &valve.stand);
}

void device_step(uint32_t now_ms) {
    if (!valve.air_in.heard) {
        return;
    }
    if (link_lost(&valve.air_in, PLANT_AIR, now_ms)) { /* no train: start afresh with the next */
        valve = (struct valve){0};
        return;
    }
    const brake_command_t *command = &valve.command;
    const plant_air_t *air = &valve.air;
    bool lost = link_lost(&valve.command_in, BRAKE_COMMAND, now_ms);
    /* Only an onboard that has come back, and taken the penalty over, can end it. */
    valve.watchdog = lost || (valve.watchdog && !command->penalty);
    valve.handle_vented =
        valve.stand.automatic == AUTOMATIC_EMERGENCY || (valve.handle_vented && lost);
    bool penalty = command->penalty || valve.watchdog;
    bool vent = command->emergency || valve.handle_vented;
    int32_t er_psi = command->er_psi;
    if (penalty && er_psi > 10 * command->penalty_psi) {
        er_psi = 10 * command->penalty_psi;
    }
    plant_valve_t magnets = {
        .er_psi = er_psi,
        .independent_psi = command->independent_psi,
        .cut_in = command->cut_in || (penalty && air->bp_psi > er_psi),
        .bail = command->bail && !lost,
        .penalty = penalty,
        .vent = vent,
    };
    brake_status_t status = {
        .er_psi = air->er_psi,
        .bp_psi = air->bp_psi,
        .bc_psi = air->bc_psi,
        .mr_psi = air->mr_psi,
        .flow_cfm = air->flow_cfm,
        .exhausting = air->exhausting,
        .penalty = penalty,
        .emergency = vent || air->venting,
        .watchdog = valve.watchdog,
    };
    plant_valve_send(&magnets_out, &magnets, now_ms);
    brake_status_send(&status_out, &status, now_ms);
}
