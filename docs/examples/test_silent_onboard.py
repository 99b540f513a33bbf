async def test_a_silent_onboard_stops_the_train(rig):
    await rig.start(speed_mph=40)
    rig.fault("onboard_dead")
    await rig.until("penalty == 1", within_s=1)
    rig.set(automatic="emergency")
    await rig.until("emergency == 1 and bp_psi < 10", within_s=2)
