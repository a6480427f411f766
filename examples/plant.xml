<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<model version="7.0.0" name="One-way loop">
    <point name="Dock" positionX="0" positionY="0" positionZ="0" vehicleOrientationAngle="NaN" type="HALT_POSITION">
        <maxVehicleBoundingBox length="1000" width="1000" height="1000" referenceOffsetX="0" referenceOffsetY="0"/>
        <outgoingPath name="Dock to South"/>
        <pointLayout labelOffsetX="-10" labelOffsetY="-20" layerId="0"/>
    </point>
    <point name="South" positionX="12000" positionY="0" positionZ="0" vehicleOrientationAngle="NaN" type="HALT_POSITION">
        <maxVehicleBoundingBox length="1000" width="1000" height="1000" referenceOffsetX="0" referenceOffsetY="0"/>
        <outgoingPath name="South to East"/>
        <outgoingPath name="South to Bay South"/>
        <pointLayout labelOffsetX="-10" labelOffsetY="-20" layerId="0"/>
    </point>
    <point name="East" positionX="24000" positionY="0" positionZ="0" vehicleOrientationAngle="NaN" type="HALT_POSITION">
        <maxVehicleBoundingBox length="1000" width="1000" height="1000" referenceOffsetX="0" referenceOffsetY="0"/>
        <outgoingPath name="East to Rack 1"/>
        <outgoingPath name="East to Bay East"/>
        <pointLayout labelOffsetX="-10" labelOffsetY="-20" layerId="0"/>
    </point>
    <point name="Rack 1" positionX="24000" positionY="12000" positionZ="0" vehicleOrientationAngle="NaN" type="HALT_POSITION">
        <maxVehicleBoundingBox length="1000" width="1000" height="1000" referenceOffsetX="0" referenceOffsetY="0"/>
        <outgoingPath name="Rack 1 to Rack 2"/>
        <pointLayout labelOffsetX="-10" labelOffsetY="-20" layerId="0"/>
    </point>
    <point name="Rack 2" positionX="12000" positionY="12000" positionZ="0" vehicleOrientationAngle="NaN" type="HALT_POSITION">
        <maxVehicleBoundingBox length="1000" width="1000" height="1000" referenceOffsetX="0" referenceOffsetY="0"/>
        <outgoingPath name="Rack 2 to West"/>
        <pointLayout labelOffsetX="-10" labelOffsetY="-20" layerId="0"/>
    </point>
    <point name="West" positionX="0" positionY="12000" positionZ="0" vehicleOrientationAngle="NaN" type="HALT_POSITION">
        <maxVehicleBoundingBox length="1000" width="1000" height="1000" referenceOffsetX="0" referenceOffsetY="0"/>
        <outgoingPath name="West to Dock"/>
        <outgoingPath name="West to Bay West"/>
        <pointLayout labelOffsetX="-10" labelOffsetY="-20" layerId="0"/>
    </point>
    <point name="Bay South" positionX="12000" positionY="4000" positionZ="0" vehicleOrientationAngle="NaN" type="PARK_POSITION">
        <maxVehicleBoundingBox length="1000" width="1000" height="1000" referenceOffsetX="0" referenceOffsetY="0"/>
        <pointLayout labelOffsetX="-10" labelOffsetY="-20" layerId="0"/>
    </point>
    <point name="Bay East" positionX="28000" positionY="6000" positionZ="0" vehicleOrientationAngle="NaN" type="PARK_POSITION">
        <maxVehicleBoundingBox length="1000" width="1000" height="1000" referenceOffsetX="0" referenceOffsetY="0"/>
        <outgoingPath name="Bay East to Rack 1"/>
        <pointLayout labelOffsetX="-10" labelOffsetY="-20" layerId="0"/>
    </point>
    <point name="Bay West" positionX="-4000" positionY="6000" positionZ="0" vehicleOrientationAngle="NaN" type="PARK_POSITION">
        <maxVehicleBoundingBox length="1000" width="1000" height="1000" referenceOffsetX="0" referenceOffsetY="0"/>
        <outgoingPath name="Bay West to Dock"/>
        <pointLayout labelOffsetX="-10" labelOffsetY="-20" layerId="0"/>
    </point>
    <path name="Dock to South" sourcePoint="Dock" destinationPoint="South" length="12000" maxVelocity="1000" maxReverseVelocity="0" locked="false">
        <pathLayout connectionType="DIRECT" layerId="0"/>
    </path>
    <path name="South to East" sourcePoint="South" destinationPoint="East" length="12000" maxVelocity="1000" maxReverseVelocity="0" locked="false">
        <pathLayout connectionType="DIRECT" layerId="0"/>
    </path>
    <path name="East to Rack 1" sourcePoint="East" destinationPoint="Rack 1" length="12000" maxVelocity="1000" maxReverseVelocity="0" locked="false">
        <pathLayout connectionType="DIRECT" layerId="0"/>
    </path>
    <path name="Rack 1 to Rack 2" sourcePoint="Rack 1" destinationPoint="Rack 2" length="12000" maxVelocity="1000" maxReverseVelocity="0" locked="false">
        <pathLayout connectionType="DIRECT" layerId="0"/>
    </path>
    <path name="Rack 2 to West" sourcePoint="Rack 2" destinationPoint="West" length="12000" maxVelocity="1000" maxReverseVelocity="0" locked="false">
        <pathLayout connectionType="DIRECT" layerId="0"/>
    </path>
    <path name="West to Dock" sourcePoint="West" destinationPoint="Dock" length="12000" maxVelocity="1000" maxReverseVelocity="0" locked="false">
        <pathLayout connectionType="DIRECT" layerId="0"/>
    </path>
    <path name="South to Bay South" sourcePoint="South" destinationPoint="Bay South" length="4000" maxVelocity="1000" maxReverseVelocity="500" locked="false">
        <pathLayout connectionType="DIRECT" layerId="0"/>
    </path>
    <path name="East to Bay East" sourcePoint="East" destinationPoint="Bay East" length="7211" maxVelocity="1000" maxReverseVelocity="0" locked="false">
        <pathLayout connectionType="DIRECT" layerId="0"/>
    </path>
    <path name="Bay East to Rack 1" sourcePoint="Bay East" destinationPoint="Rack 1" length="7211" maxVelocity="1000" maxReverseVelocity="0" locked="false">
        <pathLayout connectionType="DIRECT" layerId="0"/>
    </path>
    <path name="West to Bay West" sourcePoint="West" destinationPoint="Bay West" length="7211" maxVelocity="1000" maxReverseVelocity="0" locked="false">
        <pathLayout connectionType="DIRECT" layerId="0"/>
    </path>
    <path name="Bay West to Dock" sourcePoint="Bay West" destinationPoint="Dock" length="7211" maxVelocity="1000" maxReverseVelocity="0" locked="false">
        <pathLayout connectionType="DIRECT" layerId="0"/>
    </path>
    <visualLayout name="Drawing" scaleX="50.0" scaleY="50.0">
        <layer id="0" ordinal="0" visible="true" name="Floor" groupId="0"/>
        <layerGroup id="0" name="All" visible="true"/>
    </visualLayout>
</model>
